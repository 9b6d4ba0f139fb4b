import { readFileSync } from 'node:fs';
import { rm, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { statusOf } from '../cluster/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createDatabase } from '../support/cluster.ts';
import { CLI, ROOT, run, type Env } from '../support/command.ts';
import { startGateway } from '../support/gateway.ts';
import { result, submit } from '../support/rest.ts';
import { createFolder, IDENTITY } from './support.ts';

const own = stoppedIn(afterEach);
const PAGE = readFileSync(`${ROOT}docs/backup.md`, 'utf8');

/** Runs the first commands below a heading of the page. */
function follow(heading: string, env: Env) {
  const commands = /```sh\n(.*?)```/s.exec(PAGE.split(`### ${heading}\n`)[1]!)![1]!;
  return run('bash', ['-c', `docgate() { "$NODE" "$CLI" "$@"; }\n${commands}`], {
    ...env,
    NODE: process.execPath,
    CLI,
  });
}

// The restores start a dozen processes, one after another.
const MANY_STARTS = 180_000;

async function createPlaces() {
  const { path } = await own(createFolder());
  return { BACKUP: join(path, 'the backup'), DOCGATE_DATA_DIR: join(path, 'the data') };
}

test('SQLite is restored over what a killed gateway left', async () => {
  const env = await createPlaces();
  const gateway = await own(startGateway(env));
  const { id } = await submit(gateway);
  const pdf = await result(gateway, id);
  await gateway.terminate();
  expect(await follow('Back up SQLite', env)).toMatchObject({ code: 0 });

  await gateway.restart();
  await fetch(`${gateway.url}/v1/jobs/${id}`, { method: 'DELETE' });
  const later = await submit(gateway);
  await gateway.kill();
  await rm(join(env.DOCGATE_DATA_DIR, 'files'), { recursive: true });
  expect(await follow('Restore SQLite', env)).toMatchObject({ code: 0 });

  await rm(join(env.DOCGATE_DATA_DIR, 'files', IDENTITY));
  expect(await follow('Move the files, or make a new pair', env)).toMatchObject({ code: 0 });
  expect(await follow('A database that is older than its files', env)).toMatchObject({ code: 0 });
  await gateway.restart();
  expect((await result(gateway, id)).equals(pdf)).toBe(true);
  expect(await statusOf(gateway, `/v1/jobs/${later.id}`)).toBe(404);
});

test(
  'PostgreSQL is saved while it runs, and restored over its tables or into a new database',
  async () => {
    const [places, database, empty] = [await createPlaces(), await own(createDatabase()), await own(createDatabase())];
    const env = {
      ...places,
      DOCGATE_DATABASE_URL: database.url,
      DOCGATE_FILES_URL: `${places.DOCGATE_DATA_DIR} files`,
    };
    const gateway = await own(startGateway(env));
    const { id } = await submit(gateway);
    const pdf = await result(gateway, id);
    expect(await follow('Back up PostgreSQL', env)).toMatchObject({ code: 0 });
    await fetch(`${gateway.url}/v1/jobs/${id}`, { method: 'DELETE' });
    await gateway.terminate();

    const elsewhere = { DOCGATE_DATABASE_URL: empty.url, DOCGATE_FILES_URL: `${env.DOCGATE_FILES_URL} anew` };
    for (const place of [{}, elsewhere]) {
      const restored = await follow('Restore PostgreSQL', { ...env, ...place });
      expect(restored).toMatchObject({ code: 0, stderr: expect.not.stringContaining('ERROR') });
      await gateway.restart(place);
      expect((await result(gateway, id)).equals(pdf)).toBe(true);
      await gateway.terminate();
    }

    await truncate(join(env.BACKUP, 'database.dump'), 5000);
    expect((await follow('Restore PostgreSQL', env)).code).toBe(1);
    expect(await database.query('select id from jobs')).toBe(id);
  },
  MANY_STARTS,
);
