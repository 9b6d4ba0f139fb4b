import { sql } from 'kysely';
import type { Element } from '../collections/collection.ts';
import { sealSources } from '../collections/sealed-sources.ts';
import type { Database } from '../database/database.ts';
import { SHARED_SECRETS } from '../database/secrets.ts';
import { resealCopy } from '../jobs/job-copy.ts';
import type { Target } from '../jobs/job.ts';
import { isSealed, type Keyring } from './keyring.ts';
import { definitionHasPassword, NO_PASSWORDS, sealTarget, sealTargets, sourceHasPassword } from './sealed-values.ts';

// Small enough that a request never waits long behind one transaction.
const BATCH = 100;

/** A column that holds secrets. */
interface Column {
  table: string;
  /** The table's primary key. */
  id: string;
  column: string;
  /** Gives the value as it would be written now. */
  reseal: (keyring: Keyring, value: string, id: string) => string;
}

/** WS-Security's copy of an API key is always encrypted, and has no key id. */
function moveApiKey({ file, given }: Keyring, sealed: string): string {
  const apiKey = given && file?.id !== given.id ? file?.decrypt(sealed) : undefined;
  return given && apiKey ? given.encrypt(apiKey) : sealed;
}

/** The small tables that an operator or admin fills. */
export const SETUP_COLUMNS: Column[] = [
  {
    table: 'secrets',
    id: 'name',
    column: 'value',
    reseal: (keyring, value, name) => (SHARED_SECRETS.some((one) => one === name) ? keyring.reseal(value) : value),
  },
  { table: 'client_keys', id: 'hash', column: 'webhook_secret', reseal: (keyring, value) => keyring.reseal(value) },
  { table: 'client_keys', id: 'hash', column: 'sealed_key', reseal: moveApiKey },
  {
    table: 'templates',
    id: 'id',
    column: 'source',
    reseal: (keyring, source) => (isSealed(source) || sourceHasPassword(source) ? keyring.reseal(source) : source),
  },
];

/** The tables that clients fill, which may be large. */
export const CLIENT_COLUMNS: Column[] = [
  {
    table: 'definitions',
    id: 'hash',
    column: 'text',
    reseal: (keyring, text) =>
      isSealed(text) || definitionHasPassword(text) ? keyring.reseal(text, { forWorkers: true }) : text,
  },
  {
    table: 'jobs',
    id: 'id',
    column: 'secrets',
    reseal: (keyring, value) => (value === NO_PASSWORDS ? value : keyring.reseal(value, { forWorkers: true })),
  },
  {
    table: 'jobs',
    id: 'id',
    column: 'targets',
    reseal: (keyring, targets) => sealTargets(keyring, JSON.parse(targets) as Target[]),
  },
  {
    table: 'deliveries',
    id: 'id',
    column: 'target',
    reseal: (keyring, target) => JSON.stringify(sealTarget(keyring, JSON.parse(target) as Target)),
  },
  { table: 'deliveries', id: 'id', column: 'job', reseal: resealCopy },
  {
    table: 'collections',
    id: 'id',
    column: 'elements',
    reseal: (keyring, elements) => JSON.stringify(sealSources(keyring, JSON.parse(elements) as Element[])),
  },
];

async function resealColumn(database: Database, { reseal, ...names }: Column): Promise<void> {
  const [table, id, column] = [sql.table(names.table), sql.ref(names.id), sql.ref(names.column)];
  for (let after: string | undefined = ''; after !== undefined;) {
    const select = sql<{ id: string; value: string }>`
      select ${id} as id, ${column} as value from ${table}
      where ${id} > ${after} and ${column} <> '[]' order by ${id} limit ${BATCH}`;
    const rows: { id: string; value: string }[] = (await database.run((db) => select.execute(db))).rows;
    const changes = rows
      .map((row) => ({ ...row, resealed: reseal(database.keyring, row.value, row.id) }))
      .filter(({ value, resealed }) => resealed !== value);
    // A value that has changed since it was read, as an erased password has, is left alone.
    const updates = changes.map(
      (row) =>
        sql`update ${table} set ${column} = ${row.resealed} where ${id} = ${row.id} and ${column} = ${row.value}`,
    );
    await Promise.all(updates.map((update) => database.write((db) => update.execute(db))));
    after = rows.at(BATCH - 1)?.id;
  }
}

/** Writes every secret in these columns as the keyring would now. Safe beside running processes, and to repeat. */
export async function reseal(database: Database, columns: Column[]): Promise<void> {
  for (const column of columns) await resealColumn(database, column);
}
