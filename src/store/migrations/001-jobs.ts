import type { ColumnDefinitionBuilder, Kysely } from 'kysely';
import { key, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('jobs')
    .addColumn('id', 'text', key)
    .addColumn('client', 'text', required)
    .addColumn('door', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('revision', 'integer', required)
    .addColumn('percent', 'integer', required)
    .addColumn('template', 'text', required)
    .addColumn('definition', 'text', required)
    .addColumn('parameters', 'text', required)
    .addColumn('secrets', 'text')
    .addColumn('reference', 'text')
    .addColumn('priority', 'text', required)
    .addColumn('attempts', 'integer', required)
    .addColumn('last_attempt', 'integer', required)
    .addColumn('inputs', 'text', required)
    .addColumn('results', 'text', required)
    .addColumn('contents', 'text', required)
    .addColumn('warnings', 'text', required)
    .addColumn('error', 'text')
    .addColumn('targets', 'text', required)
    .addColumn('search', 'text', required)
    .addColumn('idempotency_key', 'text')
    .addColumn('fingerprint', 'text')
    .addColumn('lease_until', 'bigint')
    .addColumn('created_at', 'bigint', required)
    .addColumn('updated_at', 'bigint', required)
    .addColumn('started_at', 'bigint')
    .addColumn('finished_at', 'bigint')
    .execute();
  await schema.createIndex('jobs_by_turn').on('jobs').columns(['state', 'priority', 'id']).execute();
  await schema.createIndex('jobs_by_state').on('jobs').columns(['state', 'id', 'client']).execute();
  await schema.createIndex('jobs_by_client').on('jobs').columns(['client', 'id']).execute();
  await schema
    .createIndex('jobs_by_end')
    .on('jobs')
    .column('finished_at')
    .where('finished_at', 'is not', null)
    .execute();
  await schema.createIndex('jobs_by_key').on('jobs').columns(['client', 'idempotency_key']).unique().execute();

  await schema
    .createTable('expired_jobs')
    .addColumn('id', 'text', key)
    .addColumn('client', 'text', required)
    .addColumn('expired_at', 'bigint', required)
    .execute();
  await schema.createIndex('expired_jobs_by_age').on('expired_jobs').column('expired_at').execute();

  await schema
    .createTable('files')
    .addColumn('id', 'text', key)
    .addColumn('client', 'text', required)
    .addColumn('name', 'text', required)
    .addColumn('media_type', 'text', required)
    .addColumn('size', 'bigint', required)
    .addColumn('sha256', 'text', required)
    .addColumn('standalone', 'integer', required)
    .addColumn('created_at', 'bigint', required)
    .execute();
  await schema.createIndex('files_by_age').on('files').column('created_at').execute();

  // The foreign key is what keeps a file in use from being removed, whoever races whom.
  await schema
    .createTable('file_uses')
    .addColumn('file_id', 'text', (column): ColumnDefinitionBuilder => column.notNull().references('files.id'))
    .addColumn('holder', 'text', required)
    .addPrimaryKeyConstraint('file_uses_key', ['file_id', 'holder'])
    .execute();
  await schema.createIndex('file_uses_by_holder').on('file_uses').column('holder').execute();

  await schema
    .createTable('deliveries')
    .addColumn('id', 'text', key)
    .addColumn('job_id', 'text', required)
    .addColumn('client', 'text', required)
    .addColumn('target', 'text', required)
    .addColumn('receiver', 'text', required)
    .addColumn('job', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('attempts', 'text', required)
    .addColumn('claims', 'integer', required)
    .addColumn('sending', 'integer', required)
    .addColumn('rounds', 'integer', required)
    .addColumn('due_at', 'bigint', required)
    .addColumn('started_at', 'bigint', required)
    .execute();
  await schema.createIndex('deliveries_by_turn').on('deliveries').columns(['state', 'due_at']).execute();
  await schema.createIndex('deliveries_by_job').on('deliveries').column('job_id').execute();

  await schema.createTable('secrets').addColumn('name', 'text', key).addColumn('value', 'text', required).execute();
}
