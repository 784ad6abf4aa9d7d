import { useMemo } from 'preact/hooks';
import { formatNumber } from '../common/format.js';
import { theme } from '../common/settings.js';
import { useShared } from '../common/shared-value.js';

const COLOURS = ['ink', 'muted', 'faint', 'rule', 'surface', 'accent', 'alarm', 'warning', 'doubt'] as const;

/** The style sheet's colours, and its font size in pixels. */
export type Palette = Record<(typeof COLOURS)[number], string> & { rem: number; font: string };

function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  const colours = Object.fromEntries(COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
  return { ...colours, rem: Number.parseFloat(style.fontSize), font: style.fontFamily } as Palette;
}

export function usePalette(): Palette {
  return useMemo(readPalette, [useShared(theme)]);
}

const tickText = (value: number): string => formatNumber(value, 6).replace(/\.?0+$/, '');

export function chartTheme({ ink, muted, faint, rule, surface, accent, rem, font }: Palette): object {
  const fontSize = Math.round(0.8 * rem);
  const axis = {
    axisLine: { lineStyle: { color: faint } },
    axisTick: { lineStyle: { color: faint } },
    axisLabel: { color: muted, fontSize, hideOverlap: true },
    nameTextStyle: { color: muted, fontSize },
    splitLine: { lineStyle: { color: rule } },
  };
  return {
    animation: false,
    color: [ink, accent, faint, muted],
    textStyle: { color: ink, fontFamily: font, fontSize },
    grid: { left: 0.25 * rem, right: rem, top: 2.5 * rem, bottom: 0.25 * rem },
    categoryAxis: axis,
    valueAxis: { ...axis, axisLabel: { ...axis.axisLabel, formatter: tickText } },
    logAxis: axis,
    timeAxis: axis,
    legend: { top: 0, bottom: 'auto', textStyle: { color: ink, fontSize }, inactiveColor: faint },
    // Drawn as text and not as HTML, so that names from the plant file stay text.
    tooltip: {
      renderMode: 'richText',
      confine: true,
      backgroundColor: surface,
      borderColor: faint,
      textStyle: { color: ink, fontSize },
    },
  };
}
