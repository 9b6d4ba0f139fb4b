import type { Kysely } from 'kysely';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema.alterTable('clients').addColumn('subject', 'text').execute();
  await schema.createIndex('clients_by_subject').unique().on('clients').column('subject').execute();
}
