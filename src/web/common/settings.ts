/** What a browser remembers. `?units=us&theme=dark` in the address sets a wall screen up without a keyboard. */
import type { UnitSystem } from './format.js';
import { SharedValue } from './shared-value.js';

export type ThemeChoice = 'auto' | 'light' | 'dark';

/** Storage throws where the browser's policy forbids it; the setting then lasts as long as the page. */
export function recall(key: string): string | null {
  try {
    return sessionStorage.getItem(`steamloss.${key}`) ?? localStorage.getItem(`steamloss.${key}`);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string | null, lasting = true): void {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(`steamloss.${key}`);
    if (value !== null) (lasting ? localStorage : sessionStorage).setItem(`steamloss.${key}`, value);
  } catch {
    // See `recall`.
  }
}

function setting<Choice extends string>(key: string, choices: readonly [Choice, ...Choice[]]): SharedValue<Choice> {
  const wanted = new URLSearchParams(location.search).get(key) ?? recall(key);
  const shared = new SharedValue(choices.find((choice) => choice === wanted) ?? choices[0]);
  shared.subscribe(() => remember(key, shared.value));
  return shared;
}

export const unitSystem = setting<UnitSystem>('units', ['metric', 'us']);
export const themeChoice = setting<ThemeChoice>('theme', ['auto', 'light', 'dark']);

/** The theme in force. */
export const theme = new SharedValue<'light' | 'dark'>('light');

const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme(): void {
  const automatic = prefersDark.matches ? 'dark' : 'light';
  const name = themeChoice.value === 'auto' ? automatic : themeChoice.value;
  document.documentElement.dataset.theme = name;
  theme.set(name);
}

themeChoice.subscribe(applyTheme);
prefersDark.addEventListener('change', applyTheme);
applyTheme();
