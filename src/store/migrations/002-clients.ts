import type { Kysely } from 'kysely';
import { key, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('clients')
    .addColumn('name', 'text', key)
    .addColumn('admin', 'integer', required)
    .addColumn('created_at', 'bigint', required)
    .execute();

  await schema
    .createTable('client_keys')
    .addColumn('hash', 'text', key)
    .addColumn('client', 'text', (column) => column.notNull().references('clients.name').onDelete('cascade'))
    .addColumn('sealed_key', 'text', required)
    .addColumn('webhook_secret', 'text', required)
    .addColumn('expires_at', 'bigint')
    .execute();

  await schema
    .createTable('nonces')
    .addColumn('hash', 'text', key)
    .addColumn('expires_at', 'bigint', required)
    .execute();
  await schema.createIndex('nonces_by_age').on('nonces').column('expires_at').execute();
}
