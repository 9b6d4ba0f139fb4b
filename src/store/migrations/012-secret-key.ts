import { sql, type ColumnDefinitionBuilder, type Kysely } from 'kysely';
import { key, required } from './columns.ts';

const startsAtZero = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull().defaultTo(0);

/** Prepares for encrypted secrets. A gateway encrypts them once it knows that all processes have the key. */
export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('key_holders')
    .addColumn('id', 'text', key)
    .addColumn('name', 'text', required)
    .addColumn('key_id', 'text')
    .addColumn('seen_at', 'bigint', required)
    .execute();
  await schema.alterTable('workers').addColumn('knows_keys', 'integer', startsAtZero).execute();
  // An older gateway that still runs would sign with ciphertext. It can add deliveries as before, but claim none.
  await schema.alterTable('deliveries').dropColumn('claims').execute();
  await schema
    .alterTable('deliveries')
    .addColumn('claims', 'integer', (column) =>
      startsAtZero(column).modifyEnd(sql`constraint only_newer_gateways_deliver check (claims = 0)`),
    )
    .execute();
  await schema.alterTable('deliveries').addColumn('claim_count', 'integer', startsAtZero).execute();
  await schema.alterTable('deliveries').addColumn('job_deleted', 'integer', startsAtZero).execute();
  await schema.alterTable('definitions').addColumn('keep_until', 'bigint').execute();
}
