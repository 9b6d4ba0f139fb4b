import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { DocgateError, messageOf, systemCode, UnavailableError } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import { within } from '../../timing.ts';
import type { JobEvents } from '../jobs/events.ts';
import { migrate } from '../migrations/migrate.ts';
import type { Admit, Dialect } from './database.ts';
import { EventRelay } from './postgres-events.ts';
import type { Tables } from './tables.ts';

// No statement or transaction of ours takes anywhere near this long, unless the link is dead.
const LONGEST_USE = 15_000;
const MIGRATION_LOCK = 0x646f6367;
/** Connection, resources, operator intervention, system error, deadlock; a file taken meanwhile; failover; time-outs. */
const PASSING_STATES = /^(08|53|57|58|40|23503|25006|25P0[34]|55P03)/;
/** A refused login or a missing database: a wrong setting at the start, but later on a restore or a rotation under way. */
const REFUSED_STATES = /^(28|3D000)/;

/** Sent as statements, because a pooler refuses settings in the login. They overrule the database's defaults. */
const SESSION_SETTINGS = [
  // A process that freezes inside a transaction must not keep its job locked.
  "set idle_in_transaction_session_timeout = '10s'",
  // Whoever has waited for a lock must see what its holder wrote.
  "set default_transaction_isolation = 'read committed'",
  // A job that we have confirmed must outlast a crash. All other values ensure that, and are the operator's choice.
  "select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'",
].join(';');
/** The second stores bytes as they come. */
const WHOLE_ENCODINGS = ['UTF8', 'SQL_ASCII'];

function isOutage(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return PASSING_STATES.test(error.code ?? '');
  return /^E[A-Z_]+$/.test(systemCode(error) ?? '') || /connection|timeout|not queryable/i.test(messageOf(error));
}

function configOf(connectionString: string): pg.PoolConfig {
  const types = new pg.TypeOverrides();
  // Times and sizes stay far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  return {
    connectionString,
    types,
    application_name: 'docgate',
    connectionTimeoutMillis: 5000,
    keepAlive: true,
  };
}

async function prepareSession(client: pg.ClientBase): Promise<void> {
  // No other time-out runs between the login and the first use.
  if (!(await within(LONGEST_USE, client.query(SESSION_SETTINGS)))) throw new Error('The connection has stalled.');
}

function openPool(config: pg.PoolConfig): { pool: pg.Pool; queries: Kysely<Tables> } {
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool does wait, though its types say otherwise.
  const pool = new pg.Pool({ ...config, onConnect: prepareSession });
  // A lost connection fails the query that needs it. Unheard, its error event would end the process.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return { pool, queries: new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) }) };
}

/** The driver's own time-out would hand a connection back to the pool in the middle of a transaction. */
function cutStalledConnections(pool: pg.Pool): void {
  const timers = new WeakMap<pg.PoolClient, NodeJS.Timeout>();
  pool.on('acquire', (client) => {
    const cut = (): unknown => (client as unknown as pg.Client).connection.stream.destroy();
    timers.set(client, setTimeout(cut, LONGEST_USE));
  });
  pool.on('release', (_error, client) => clearTimeout(timers.get(client)));
}

/** In any other encoding, the first file name that it lacks a letter for would fail its job. */
async function checkEncoding(queries: Kysely<Tables>): Promise<void> {
  const encoding = (await sql<{ server_encoding: string }>`show server_encoding`.execute(queries)).rows[0];
  if (WHOLE_ENCODINGS.includes(encoding?.server_encoding ?? '')) return;
  throw new DocgateError(
    'INTERNAL',
    `The database has the encoding ${encoding?.server_encoding}. Make one in UTF8, and name it in DOCGATE_DATABASE_URL.`,
  );
}

/** Processes that start together take turns, and all but the first find nothing to do. */
async function migrateAlone(config: pg.PoolConfig, admit: Admit): Promise<void> {
  const { queries } = openPool(config);
  try {
    await checkEncoding(queries);
    await queries.transaction().execute(async (transaction) => {
      await sql`select pg_advisory_xact_lock(${MIGRATION_LOCK})`.execute(transaction);
      await migrate<Tables>(transaction, 'postgres');
      await admit(transaction);
    });
  } catch (error) {
    if (error instanceof DocgateError) throw error;
    const message = `Cannot open the database (${messageOf(error)}). Check DOCGATE_DATABASE_URL.`;
    throw isOutage(error) ? new UnavailableError(message) : new DocgateError('INTERNAL', message);
  } finally {
    await queries.destroy();
  }
}

export async function openPostgres(url: string, events: JobEvents, log: Logger, admit: Admit): Promise<Dialect> {
  const config = configOf(url);
  await migrateAlone(config, admit);
  const { pool, queries } = openPool(config);
  cutStalledConnections(pool);
  const relay = await EventRelay.start(config, events, log);
  return {
    queries,
    transaction: (work) => queries.transaction().execute(work),
    locksRows: true,
    clock: (offset = 0) =>
      sql<number>`((extract(epoch from clock_timestamp()) * 1000)::bigint + ${Math.round(offset)})`,
    isOutage: (error) => isOutage(error) || REFUSED_STATES.test(systemCode(error) ?? ''),
    close: async (): Promise<void> => {
      await relay.stop();
      await queries.destroy();
    },
  };
}
