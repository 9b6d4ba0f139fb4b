import type { Database } from './database/database.ts';
import type { TemplateRow } from './database/tables.ts';
import { sourceHasPassword } from './keys/sealed-values.ts';

export interface StoredTemplate extends TemplateRow {
  /** Its source is encrypted with a key that is missing. */
  unreadable: boolean;
}

/** What admins have made of the templates. It overrides the files. */
export class TemplateStore {
  constructor(private readonly database: Database) {}

  async all(): Promise<StoredTemplate[]> {
    const rows = await this.database.run((db) => db.selectFrom('templates').selectAll().orderBy('id').execute());
    return rows.map((row) => {
      const source = row.source && this.database.keyring.tryOpen(row.source);
      return { ...row, source: source ?? null, unreadable: source === undefined };
    });
  }

  async save(id: string, given: Partial<Omit<TemplateRow, 'id'>>): Promise<void> {
    const { source } = given;
    const change =
      source && sourceHasPassword(source) ? { ...given, source: this.database.keyring.seal(source) } : given;
    await this.database.run((db) =>
      db
        .insertInto('templates')
        .values({ id, ...change })
        .onConflict((conflict) => conflict.column('id').doUpdateSet(change))
        .execute(),
    );
  }

  async remove(id: string): Promise<boolean> {
    const removed = await this.database.run((db) =>
      db.deleteFrom('templates').where('id', '=', id).returning('id').execute(),
    );
    return removed.length > 0;
  }
}
