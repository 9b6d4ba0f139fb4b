import type { Kysely } from 'kysely';

/** Clients take turns, a further attempt waits for its time, and a client's bytes can be summed. */
export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .alterTable('jobs')
    .addColumn('due_at', 'bigint', (column) => column.notNull().defaultTo(0))
    .execute();
  await schema.dropIndex('jobs_by_turn').execute();
  // `due_at` is there so that queued jobs can be counted from the index alone.
  await schema
    .createIndex('jobs_by_turn')
    .on('jobs')
    .columns(['state', 'client', 'priority', 'id', 'due_at'])
    .execute();
  await schema.createIndex('files_by_client').on('files').columns(['client', 'size']).execute();
}
