import type { Kysely } from 'kysely';
import { key, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('templates')
    .addColumn('id', 'text', key)
    .addColumn('source', 'text')
    .addColumn('enabled', 'integer')
    .execute();
  await schema.createTable('definitions').addColumn('hash', 'text', key).addColumn('text', 'text', required).execute();
  await schema
    .alterTable('jobs')
    .addColumn('steps', 'text', (column) => column.notNull().defaultTo('[]'))
    .execute();
}
