import { sql } from 'kysely';
import { createLogger } from '../../src/logging.ts';
import { openPostgres } from '../../src/store/database/postgres.ts';
import { JobEvents } from '../../src/store/jobs/events.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createDatabase } from '../support/cluster.ts';

const own = stoppedIn(afterEach);
const log = createLogger('silent');
const open = (url: string) => openPostgres(url, new JobEvents(log), log, () => Promise.resolve());
const nameOf = (url: string) => new URL(url).pathname.slice(1);

test.each([
  ['off', 'on'],
  ['remote_apply', 'remote_apply'],
])('where synchronous_commit is %s, our sessions have %s, and their own isolation', async (given, wanted) => {
  const database = await own(createDatabase());
  const alter = `alter database ${nameOf(database.url)} set`;
  await database.query(`${alter} synchronous_commit = ${given}; ${alter} default_transaction_isolation = serializable`);
  const dialect = await open(database.url);
  await own({ stop: () => dialect.close() });

  const { rows } = await dialect.transaction((queries) =>
    sql`select current_setting('synchronous_commit') as commit, current_setting('transaction_isolation') as isolation,
          setting as idle, source from pg_settings where name = 'idle_in_transaction_session_timeout'`.execute(queries),
  );
  // With the source "client" it would have come in the login, which a pooler refuses.
  expect(rows).toEqual([{ commit: wanted, isolation: 'read committed', idle: '10000', source: 'session' }]);
});

test('a database that cannot hold every letter is refused', async () => {
  const database = await own(createDatabase());
  const name = `${nameOf(database.url)}_latin`;
  await database.query(`create database ${name} template template0 encoding 'LATIN1' locale 'C'`);
  await own({ stop: async () => void (await database.query(`drop database ${name} with (force)`)) });
  const url = Object.assign(new URL(database.url), { pathname: name });
  await expect(open(url.href)).rejects.toThrow(/LATIN1.*UTF8/);
});
