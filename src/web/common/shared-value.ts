import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that the whole page shares. */
export class SharedValue<Value> {
  #value: Value;
  readonly #listeners = new Set<() => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  get value(): Value {
    return this.#value;
  }

  set(value: Value): void {
    if (Object.is(value, this.#value)) return;
    this.#value = value;
    for (const listener of this.#listeners) listener();
  }

  /** Returns what ends the subscription. */
  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}

/** The value now; the component is drawn again when it changes. */
export function useShared<Value>(shared: SharedValue<Value>): Value {
  const [, setSeen] = useState(() => shared.value);
  useLayoutEffect(() => {
    const update = (): void => setSeen(() => shared.value);
    update();
    return shared.subscribe(update);
  }, [shared]);
  return shared.value;
}
