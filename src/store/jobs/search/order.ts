import { sql, type RawBuilder } from 'kysely';
import type { Field, Sort } from './filter.ts';
import type { Scan } from './scan.ts';

// Names that agree this far count as equal.
const NAME_COMPARED = 100;

/** A job's place in a list. */
export interface Entry {
  id: string;
  key: string | number | null;
}

function fieldOf(sort: Sort): Field {
  return sort.replace('-', '') as Field;
}

/** Lists are sorted here and not by the databases, whose collations differ and whose sorts cannot give way. */
export class Order {
  readonly #field: Field;
  readonly #direction: number;

  constructor(sort: Sort) {
    this.#field = fieldOf(sort);
    this.#direction = sort.startsWith('-') ? -1 : 1;
  }

  get column(): RawBuilder<Entry['key']> {
    if (this.#field === 'createdAt') return sql`null`;
    if (this.#field === 'duration') return sql`finished_at - started_at`;
    if (this.#field !== 'name') return sql.ref(this.#field);
    return sql`case when inputs <> '[]' then substr(search, 2, ${sql.lit(NAME_COMPARED)}) end`;
  }

  entryOf({ id, key }: Entry): Entry {
    return { id, key: this.#field === 'name' && typeof key === 'string' ? key.split('\n', 1)[0]! : key };
  }

  /** Jobs without a value come last either way. Ids rise with time. */
  readonly compare = (a: Entry, b: Entry): number => {
    if (a.key === b.key) return (a.id < b.id ? -1 : 1) * (this.#field === 'createdAt' ? this.#direction : -1);
    if (a.key === null || b.key === null) return a.key === null ? 1 : -1;
    return (a.key < b.key ? -1 : 1) * this.#direction;
  };

  /** Joins sorted runs into one. */
  async merge(runs: Entry[][], scan: Scan): Promise<Entry[]> {
    if (runs.length < 2) return runs[0] ?? [];
    const half = runs.length >> 1;
    const left = await this.merge(runs.slice(0, half), scan);
    const right = await this.merge(runs.slice(half), scan);
    const merged: Entry[] = [];
    let l = 0;
    let r = 0;
    while (l < left.length && r < right.length) {
      merged.push(this.compare(left[l]!, right[r]!) < 0 ? left[l++]! : right[r++]!);
      if (merged.length % 4096 === 0) await scan.giveWay();
    }
    return merged.concat(left.slice(l), right.slice(r));
  }
}
