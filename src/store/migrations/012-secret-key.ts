import type { ColumnDefinitionBuilder, Kysely } from 'kysely';
import { key, required } from './columns.ts';

const flag = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull().defaultTo(0);

/** Prepares for encrypted secrets. A gateway encrypts them once it knows that all processes have the key. */
export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('key_holders')
    .addColumn('id', 'text', key)
    .addColumn('name', 'text', required)
    .addColumn('key_id', 'text')
    .addColumn('seen_at', 'bigint', required)
    .execute();
  await schema.alterTable('workers').addColumn('knows_keys', 'integer', flag).execute();
  // An older gateway that still runs would sign with ciphertext. Without this column it can claim no delivery.
  await schema.alterTable('deliveries').renameColumn('claims', 'claim_count').execute();
  await schema.alterTable('deliveries').addColumn('job_deleted', 'integer', flag).execute();
  await schema.alterTable('definitions').addColumn('keep_until', 'bigint').execute();
}
