import type { Database } from './database/database.ts';
import type { TemplateRow } from './database/tables.ts';

/** What admins have made of the templates. It overrides the files. */
export class TemplateStore {
  constructor(private readonly database: Database) {}

  all(): Promise<TemplateRow[]> {
    return this.database.run((db) => db.selectFrom('templates').selectAll().orderBy('id').execute());
  }

  async save(id: string, change: Partial<Omit<TemplateRow, 'id'>>): Promise<void> {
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
