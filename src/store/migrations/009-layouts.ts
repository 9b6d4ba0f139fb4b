import type { Kysely } from 'kysely';
import { key, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema.alterTable('collections').addColumn('bindings', 'text').execute();
  await schema.createTable('layouts').addColumn('id', 'text', key).addColumn('fingerprint', 'text', required).execute();
  await schema.createIndex('files_by_content').on('files').column('sha256').execute();
}
