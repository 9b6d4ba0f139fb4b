import type { Kysely } from 'kysely';
import { key, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('queue_messages')
    .addColumn('digest', 'text', key)
    .addColumn('request_key', 'text')
    .addColumn('crashes', 'integer', required)
    .addColumn('noted_at', 'bigint', required)
    .execute();
  await schema
    .createTable('waiting_queues')
    .addColumn('door', 'text', required)
    .addColumn('client', 'text', required)
    .addPrimaryKeyConstraint('waiting_queues_key', ['door', 'client'])
    .execute();
}
