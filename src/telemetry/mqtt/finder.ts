/** Follows any number of paths through a JSON value in one pass. */
import { type PathStep, writeStep } from '../../plant/schema/field-path.js';

/** A value within a payload, with the way to it. */
export interface Spot {
  /** Undefined where an object lacks a path's last key. */
  value: unknown;
  key: string | number | undefined;
  parent: Spot | undefined;
  /** How many steps of the path lead here. */
  steps: number;
}

type Found = (spot: Spot) => void;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function child(parent: unknown, key: string | number): unknown {
  const has = typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key);
  return has && !(key === 'length' && Array.isArray(parent)) ? (parent as Record<string, unknown>)[key] : undefined;
}

export const rootSpot = (value: unknown): Spot => ({ value, key: undefined, parent: undefined, steps: 0 });

export function spotIn(parent: Spot, key: string | number, steps: number = parent.steps + 1): Spot {
  return { value: child(parent.value, key), key, parent, steps };
}

export function keysIn(value: unknown): (string | number)[] {
  if (Array.isArray(value)) return [...value.keys()];
  return isObject(value) ? Object.keys(value) : [];
}

/** Gateways quote numeric ids or don't, so ids are compared as text. */
function idText(ids: readonly unknown[]): string {
  return ids.map((id) => (typeof id === 'object' || id === undefined ? '\u0001' : id)).join('\0');
}

/**
 * The paths that go on from one place. Beyond RFC 9535, a filter also tests a lone object, and a key is looked up in
 * each entry of a list: gateways send one reading or a list of them as it suits them.
 */
export class Finder {
  readonly #ends: Found[] = [];
  readonly #byKey: { key: string; isIndex: boolean; next: Finder }[] = [];
  /** By the keys that hold the ids, and then by the ids. */
  readonly #byIds: { keys: string[][]; next: Map<string, Finder> }[] = [];
  readonly #others: { step: PathStep; next: Finder }[] = [];
  readonly #byStep = new Map<string, Finder>();
  /** After `..`, every value gets its own turn. */
  #isAnywhere = false;
  #hasNames = false;

  add([step, ...rest]: readonly PathStep[], found: Found): void {
    if (step) (this.#byStep.get(writeStep(step)) ?? this.#branch(step)).add(rest, found);
    else this.#ends.push(found);
  }

  walk(spot: Spot, root: unknown): void {
    for (const found of this.#ends) found(spot);
    if (typeof spot.value !== 'object' || spot.value === null) return;
    if (this.#byKey.length > 0) this.#walkKeys(spot, root, true);
    if (this.#byIds.length + this.#others.length > 0) this.#walkEntries(spot, root);
  }

  #walkEntries(spot: Spot, root: unknown): void {
    for (const { keys, next } of this.#byIds) {
      const nextOf = (entry: unknown): Finder | undefined =>
        next.get(idText(keys.map((each) => each.reduce(child, entry))));
      const isList = Array.isArray(spot.value);
      if (!isList) nextOf(spot.value)?.walk(stay(spot), root);
      if (!this.#isAnywhere)
        for (const key of keysIn(spot.value)) nextOf(child(spot.value, key))?.walk(spotIn(spot, key), root);
    }
    for (const { step, next } of this.#others) {
      if (step.type === 'anywhere') next.#walkBelow(stay(spot), root);
      else if (step.type === 'filter' && isObject(spot.value) && step.select([spot.value], root).length > 0)
        next.walk(stay(spot), root);
      else if (step.type !== 'filter' || !this.#isAnywhere)
        for (const key of 'select' in step ? step.select(spot.value, root) : keysIn(spot.value))
          next.walk(spotIn(spot, key), root);
    }
  }

  #branch(step: PathStep): Finder {
    const next = new Finder();
    next.#isAnywhere = step.type === 'anywhere';
    this.#byStep.set(writeStep(step), next);
    if (step.type === 'key') {
      const isIndex = /^\d+$/.test(step.key);
      this.#byKey.push({ key: step.key, isIndex, next });
      this.#hasNames ||= !isIndex;
    } else if (step.type === 'ids') {
      const keys = step.ids.map((each) => each.keys);
      let index = this.#byIds.find((each) => JSON.stringify(each.keys) === JSON.stringify(keys));
      if (!index) {
        index = { keys, next: new Map() };
        this.#byIds.push(index);
      }
      const text = idText(step.ids.map(({ id }) => id));
      const shared = index.next.get(text) ?? next;
      index.next.set(text, shared);
      this.#byStep.set(writeStep(step), shared);
      return shared;
    } else this.#others.push({ step, next });
    return next;
  }

  #walkKeys(spot: Spot, root: unknown, withIndexes: boolean): void {
    const isList = Array.isArray(spot.value);
    for (const { key, isIndex, next } of this.#byKey) {
      if (isIndex ? !withIndexes : isList) continue;
      const inner = spotIn(spot, key);
      if (inner.value !== undefined) next.walk(inner, root);
      else if (!isList && !this.#isAnywhere) next.#miss(inner);
    }
    if (!isList || !this.#hasNames || this.#isAnywhere) return;
    for (const key of keysIn(spot.value))
      if (isObject(child(spot.value, key))) this.#walkKeys(spotIn(spot, key, spot.steps), root, false);
  }

  /** OPC UA leaves out the whole of a bad `Value`, with all that lies inside it. */
  #miss(spot: Spot, isInValue: boolean = spot.key === 'Value'): void {
    for (const found of this.#ends) found(spot);
    if (isInValue) for (const { key, next } of this.#byKey) next.#miss(spotIn(spot, key), true);
  }

  #walkBelow(spot: Spot, root: unknown): void {
    this.walk(spot, root);
    for (const key of keysIn(spot.value)) this.#walkBelow(spotIn(spot, key, spot.steps), root);
  }
}

/** A step that stays where it is. */
function stay(spot: Spot): Spot {
  return { value: spot.value, key: undefined, parent: spot, steps: spot.steps + 1 };
}

type Lookup = (value: Spot, root: unknown) => Spot | undefined;

/** The thousand tags of a gateway's list find their times alike. One lookup for all stays in the processor's cache. */
const lookups = new Map<string, Lookup>();

/** Looks up a time or a quality. Its path takes the same turns as the value's did, so each reading of a batch gets its own. */
export function companion(path: readonly PathStep[], ofValue: readonly PathStep[]): Lookup {
  const follows = (step: PathStep, index: number): boolean => {
    const other = ofValue[index];
    return (
      other !== undefined && (writeStep(step) === writeStep(other) || (step.type === 'every' && other.type !== 'key'))
    );
  };
  const parting = path.findIndex((step, index) => !follows(step, index));
  const shared = parting < 0 ? path.length : parting;
  const rest = path.slice(shared);
  const column = ofValue.findLastIndex(({ type }) => type === 'every') + 1;
  // A path that starts differently may mean a key beside the value, as `t` does for `values[?@.id=='A'].v`.
  const mayBeBeside = shared === 0 && ofValue.some(({ type }) => type !== 'key');
  const key = JSON.stringify([rest.map((step) => [step.type, writeStep(step)]), shared, column, mayBeBeside]);
  if (!lookups.has(key)) lookups.set(key, lookupOf(rest, shared, column, mayBeBeside));
  return lookups.get(key) as Lookup;
}

/** Follows `rest` from the place that the value's first `shared` steps lead to. Its last `[*]` is step number `column`. */
function lookupOf(rest: readonly PathStep[], shared: number, column: number, mayBeBeside: boolean): Lookup {
  const isPlain = rest.every(({ type }) => type === 'key' || type === 'every');
  const finder = new Finder();
  let first: Spot | undefined;
  finder.add(rest, (spot) => {
    if (spot.value !== undefined) first ??= spot;
  });
  const after = (spot: Spot, steps: number): Spot =>
    spot.steps > steps && spot.parent ? after(spot.parent, steps) : spot;
  const from = (start: Spot, value: Spot, root: unknown): Spot | undefined => {
    first = undefined;
    if (!isPlain) {
      finder.walk(start, root);
      return first;
    }
    let spot = start;
    // In columns such as `v[*]` and `t[*]`, a value's time has the same index.
    for (const step of rest) spot = spotIn(spot, step.type === 'key' ? step.key : (after(value, column).key ?? 0));
    return spot.value === undefined ? undefined : spot;
  };
  return (value, root) => {
    let found = from(after(value, shared), value, root);
    for (let near = value.parent; mayBeBeside && !found && near; near = near.parent) found = from(near, value, root);
    return found;
  };
}

/** For what a thousand tags may each ask about the same object of a payload. */
export function oncePerObject<Result>(
  work: (object: Record<string, unknown>) => Result,
): (object: Record<string, unknown>) => Result {
  const results = new WeakMap<object, Result>();
  return (object) => {
    if (!results.has(object)) results.set(object, work(object));
    return results.get(object) as Result;
  };
}
