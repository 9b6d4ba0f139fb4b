import { createHash } from 'node:crypto';
import { sql } from 'kysely';
import { BoundedMap } from '../../bounded-map.ts';
import type { Template } from '../../convert/templates/template.ts';
import type { Database, Queries } from '../database/database.ts';
import { definitionHasPassword } from '../keys/sealed-values.ts';

// Far more versions than are in use at one time.
const MOST_CACHED = 200;
// A gateway of an earlier release names what it has saved for as long as it runs.
const KEEP_FOR_OLDER_RELEASE = 7 * 86_400_000;

/**
 * Each version of a template that a job was accepted with, stored once under its hash. Saving one keeps it for
 * `lifetime`, and for half of that a gateway names it in new jobs without looking again.
 */
export class Definitions {
  readonly #saved = new WeakMap<Template, { hash: string; at: number }>();
  readonly #read = new BoundedMap<string, Template>(MOST_CACHED);

  constructor(
    private readonly database: Database,
    private readonly lifetime: number,
  ) {}

  /** Gives the hash by which a job names it. Inside a transaction, pass its `queries`. */
  async save(template: Template, queries?: Queries): Promise<string> {
    const at = Date.now();
    const known = this.#saved.get(template);
    if (known && at - known.at < this.lifetime / 2) return known.hash;
    const row = this.#rowOf(JSON.stringify({ ...template, source: undefined, stored: undefined }));
    const until = this.database.clock(this.lifetime);
    const later = sql<number>`case when definitions.keep_until < ${until} then ${until} else definitions.keep_until end`;
    const insert = (db: Queries): Promise<unknown> =>
      db
        .insertInto('definitions')
        .values({ ...row, keep_until: until })
        .onConflict((conflict) => conflict.column('hash').doUpdateSet({ text: row.text, keep_until: later }))
        .execute();
    await (queries ? insert(queries) : this.database.write(insert));
    // A transaction may yet be rolled back.
    if (!queries) this.#saved.set(template, { hash: row.hash, at });
    return row.hash;
  }

  /** Inside a transaction, pass its `queries`. */
  async get(hash: string, queries?: Queries): Promise<Template> {
    const known = this.#read.get(hash);
    if (known) return known;
    const read = (db: Queries): Promise<{ text: string }> =>
      db.selectFrom('definitions').select('text').where('hash', '=', hash).executeTakeFirstOrThrow();
    const { text } = await (queries ? read(queries) : this.database.run(read));
    const template = JSON.parse(this.database.keyring.open(text, "The job's template")) as Template;
    this.#read.set(hash, template);
    return template;
  }

  /** Removes those that no job names, and that no gateway may be about to name. */
  async removeUnused(): Promise<void> {
    await this.database.transaction(async (db) => {
      await db
        .updateTable('definitions')
        .set({ keep_until: this.database.clock(KEEP_FOR_OLDER_RELEASE) })
        .where('keep_until', 'is', null)
        .execute();
      await db
        .deleteFrom('definitions')
        .where('keep_until', '<', this.database.clock())
        .where('hash', 'not in', db.selectFrom('jobs').select('definition').distinct())
        .execute();
    });
  }

  #rowOf(text: string): { hash: string; text: string } {
    const { keyring } = this.database;
    if (keyring.current && definitionHasPassword(text)) {
      return { hash: keyring.current.digest(text), text: keyring.sealForWorkers(text) };
    }
    return { hash: createHash('sha256').update(text).digest('hex'), text };
  }
}
