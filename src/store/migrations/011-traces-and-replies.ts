import type { Kysely } from 'kysely';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema.alterTable('jobs').addColumn('traceparent', 'text').execute();
  await schema.alterTable('clients').addColumn('reply_queues', 'text').execute();
}
