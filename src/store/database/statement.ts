import type { Compilable, CompiledQuery } from 'kysely';
import type { Queries } from './database.ts';

// A longer list is rare, and each length would be one more statement to keep.
const MOST_VALUES_KEPT = 64;

class Slot {
  constructor(readonly index: number) {}
}

/** Appends the plain values to `values`, and gives a text that tells where they stood. */
function flatten(given: unknown, values: unknown[]): string {
  if (given === undefined) return '-';
  if (given === null || typeof given !== 'object') return String(values.push(given));
  let shape = '{';
  for (const name in given) shape += `${name}:${flatten((given as Record<string, unknown>)[name], values)},`;
  return `${shape}}`;
}

function withSlots(given: unknown, nextSlot: () => Slot): unknown {
  if (given === undefined) return undefined;
  if (given === null || typeof given !== 'object') return nextSlot();
  if (Array.isArray(given)) return given.map((item) => withSlots(item, nextSlot));
  return Object.fromEntries(Object.entries(given).map(([name, item]) => [name, withSlots(item, nextSlot)]));
}

export type Statement<Given, Row> = (db: Queries, given: Given) => Promise<Row[]>;

/**
 * For the statements on every job's path, since building one costs more than running it. `build` runs once for each
 * shape of what is given, with stand-ins: it may pass the values on and see which are undefined, but not read them.
 */
export function statement<Given, Row>(build: (db: Queries, given: Given) => Compilable<Row>): Statement<Given, Row> {
  const byDialect = new WeakMap<object, Map<string, CompiledQuery<Row>>>();
  return async (db, given) => {
    const values: unknown[] = [];
    const shape = flatten(given, values);
    const { adapter } = db.getExecutor();
    const kept = byDialect.get(adapter) ?? new Map<string, CompiledQuery<Row>>();
    let query = kept.get(shape);
    if (!query) {
      let slots = 0;
      query = build(db, withSlots(given, () => new Slot(slots++)) as Given).compile();
      if (values.length <= MOST_VALUES_KEPT) byDialect.set(adapter, kept.set(shape, query));
    }
    const parameters = query.parameters.map((value) => (value instanceof Slot ? values[value.index] : value));
    return (await db.executeQuery<Row>({ ...query, parameters })).rows;
  };
}
