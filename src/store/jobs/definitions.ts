import { createHash } from 'node:crypto';
import { BoundedMap } from '../../bounded-map.ts';
import type { Template } from '../../convert/templates/template.ts';
import type { Database, Queries } from '../database/database.ts';

// Far more versions than are in use at one time.
const MOST_CACHED = 200;

/**
 * Each version of a template that a job was accepted with, stored once under its hash. None is ever changed or removed:
 * any gateway that has saved one goes on naming it in new jobs without looking again.
 */
export class Definitions {
  readonly #saved = new WeakMap<Template, string>();
  readonly #read = new BoundedMap<string, Template>(MOST_CACHED);

  constructor(private readonly database: Database) {}

  /** Gives the hash by which a job names it. Inside a transaction, pass its `queries`. */
  async save(template: Template, queries?: Queries): Promise<string> {
    const known = this.#saved.get(template);
    if (known) return known;
    const text = JSON.stringify({ ...template, source: undefined, stored: undefined });
    const hash = createHash('sha256').update(text).digest('hex');
    const insert = (db: Queries): Promise<unknown> =>
      db
        .insertInto('definitions')
        .values({ hash, text })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    await (queries ? insert(queries) : this.database.write(insert));
    // A transaction may yet be rolled back.
    if (!queries) this.#saved.set(template, hash);
    return hash;
  }

  /** Inside a transaction, pass its `queries`. */
  async get(hash: string, queries?: Queries): Promise<Template> {
    const known = this.#read.get(hash);
    if (known) return known;
    const read = (db: Queries): Promise<{ text: string }> =>
      db.selectFrom('definitions').select('text').where('hash', '=', hash).executeTakeFirstOrThrow();
    const template = JSON.parse((await (queries ? read(queries) : this.database.run(read))).text) as Template;
    this.#read.set(hash, template);
    return template;
  }
}
