import { existsSync } from 'node:fs';
import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createLogger } from '../../src/logging.ts';
import { readSettings } from '../../src/settings.ts';
import { openStore, type Opener } from '../../src/store/store.ts';
import { NO_CONVERTERS, statusOf } from '../cluster/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, createDatabase, startWorker } from '../support/cluster.ts';
import { docgate, ROOT, run, type Env } from '../support/command.ts';
import { startGateway } from '../support/gateway.ts';
import { download, form, NOTE, post, submit } from '../support/rest.ts';
import { BUCKET, S3_ENV, startS3 } from '../support/s3.ts';
import { until } from '../support/until.ts';
import { addOrphans, contentsOf, createFolder, IDENTITY, refusal } from './support.ts';

const own = stoppedIn(afterEach);
const RELEASED = join(ROOT, 'test/compatibility/stored/0.1.0');
const TABLES = "select count(*) from pg_tables where schemaname = 'public'";

async function open(env: Env, opener: Opener = 'gateway') {
  const store = await openStore(readSettings(env), createLogger('silent'), opener);
  await store.database.close();
}

test('no command takes the files of another database, or changes anything', async () => {
  const { env, filesDir } = await own(createCluster());
  const [empty, { path }] = [await own(createDatabase()), await own(createFolder())];
  await open(env);
  await addOrphans(filesDir, 1);
  const before = await contentsOf(filesDir);

  const unset = { ...env, DOCGATE_DATA_DIR: path, DOCGATE_DATABASE_URL: undefined };
  expect(await refusal('serve', unset)).toMatch(/SQLite in .*database is empty.*DOCGATE_DATABASE_URL/);
  expect(existsSync(join(path, 'docgate.db'))).toBe(false);
  const url = new URL(empty.url);
  url.password ||= 'hunter2';
  for (const command of ['serve', 'worker', 'clients add archive', 'doctor']) {
    const said = await refusal(command, { ...unset, DOCGATE_DATABASE_URL: url.href });
    expect(said).toContain(filesDir);
    expect(said).not.toContain('hunter2');
  }
  expect(await empty.query(TABLES)).toBe('0');

  await open({ DOCGATE_DATABASE_URL: empty.url, DOCGATE_FILES_URL: join(path, 'other') });
  await expect(open({ ...env, DOCGATE_DATABASE_URL: empty.url })).rejects.toThrow(
    /identity .*, but the file store has/,
  );
  expect(await contentsOf(filesDir)).toEqual(before);
});

test('without its volume nothing starts, until the operator pairs anew; clients can still be managed', async () => {
  const { env } = await own(createCluster());
  const { path } = await own(createFolder());
  await open(env);
  const unmounted = { ...env, DOCGATE_FILES_URL: path };
  await expect(open(unmounted)).rejects.toThrow('Mount the volume');
  expect(await refusal('worker', unmounted)).toContain('Mount the volume');
  await open(unmounted, 'clients');
  expect(await contentsOf(path)).toEqual([]);

  expect(await docgate(['doctor', '--pair'], unmounted)).toMatchObject({ code: 0 });
  await open(unmounted);
  await expect(open(env)).rejects.toThrow('do not belong together');
});

test('a worker does not claim a fresh database for its empty folder', async () => {
  const { env } = await own(createCluster());
  const { path } = await own(createFolder());
  const worker = await own(startWorker({ ...env, DOCGATE_FILES_URL: path, DOCGATE_WORKER_PORT: '0' }));
  expect(await statusOf(worker, '/readyz')).toBe(503);
  await open(env);
  await until(async () => {
    expect(await statusOf(worker, '/readyz')).toBe(503);
    return worker.logs.some(({ finding }) => /Mount the volume/.test(String(finding)));
  });
  expect(await contentsOf(path)).toEqual([]);
});

test('of gateways that start at once with two folders, all of one folder win', async () => {
  const [database, { path }] = [await own(createDatabase()), await own(createFolder())];
  const folders = ['a', 'b', 'a', 'b', 'a', 'b'].map((name) => join(path, name));
  const starts = await Promise.allSettled(
    folders.map((folder) => open({ DOCGATE_DATABASE_URL: database.url, DOCGATE_FILES_URL: folder })),
  );
  const started = starts.map(({ status }) => status === 'fulfilled');
  expect(started).toEqual(folders.map(existsSync));
  expect(started.filter(Boolean)).toHaveLength(3);
});

test('a pairing that a crash has cut short is finished', async () => {
  const { env, database } = await own(createCluster());
  await open(env);
  await database.query("delete from secrets where name = 'pair'");
  await open(env, 'worker');
  expect(await database.query("select count(*) from secrets where name = 'pair'")).toBe('1');
});

test('a store of release 0.1.0 is adopted only by the database that names its files', async () => {
  const [database, { path }] = [await own(createDatabase()), await own(createFolder())];
  await cp(RELEASED, path, { recursive: true });
  const load = ['-Xq', '-v', 'ON_ERROR_STOP=1', '-1f', join(path, 'postgres/dump.sql'), database.url];
  expect(await run('psql', load)).toMatchObject({ code: 0 });
  const withFiles = (folder: string) => ({ DOCGATE_DATABASE_URL: database.url, DOCGATE_FILES_URL: join(path, folder) });
  const state = async () => [await contentsOf(path), await database.query('table secrets; table migrations')];
  // What a process without its volume had written into the mount point.
  await cp(join(path, 'postgres/files/19'), join(path, 'stray/19'), { recursive: true });
  const before = await state();

  await expect(open(withFiles('unmounted'), 'worker')).rejects.toThrow('the file store is empty');
  await expect(open(withFiles('stray'), 'worker')).rejects.toThrow("has 1 of the database's 7 files");
  await expect(open(withFiles('sqlite/files'))).rejects.toThrow("has 0 of the database's 7 files");
  const unset = { DOCGATE_DATA_DIR: join(path, 'new'), DOCGATE_FILES_URL: join(path, 'postgres/files') };
  await expect(open(unset)).rejects.toThrow('holds files, but the database is empty');
  expect(await state()).toEqual(before);

  await open(withFiles('postgres/files'), 'worker');
  const identity = await readFile(join(path, 'postgres/files', IDENTITY), 'utf8');
  expect(await database.query("select value from secrets where name = 'pair'")).toBe(identity.trim());

  // As after restoring a dump from before the upgrade.
  await database.query("delete from secrets where name like 'pair%'");
  await open(withFiles('postgres/files'));
  await writeFile(join(path, 'stray', IDENTITY), 'another');
  await expect(open(withFiles('stray'))).rejects.toThrow('the file store has another');
  await rm(join(path, 'postgres/files', IDENTITY));
  await expect(open(withFiles('postgres/files'))).rejects.toThrow(`no ${IDENTITY}`);
});

test('a prefix in S3 belongs to one database, at the start and later', async () => {
  const [s3, { path }] = [await own(startS3()), await own(createFolder())];
  const env = { ...S3_ENV, ...NO_CONVERTERS, DOCGATE_S3_ENDPOINT: s3.url, DOCGATE_FILES_URL: `s3://${BUCKET}/ours` };
  const gateway = await own(startGateway(env));
  const job = await submit(gateway);
  await refusal('serve', { ...env, DOCGATE_DATA_DIR: path });

  s3.fault = ({ url }, response) =>
    url!.includes(IDENTITY) && Boolean(response.writeHead(404).end('<Error><Code>NoSuchKey</Code></Error>'));
  await until(async () => (await statusOf(gateway, '/readyz')) === 503);
  s3.requests.length = 0;
  expect((await post(gateway, '/v1/jobs', form([NOTE]))).status).toBe(503);
  expect(s3.requests.filter(({ method }) => method !== 'GET')).toEqual([]);

  s3.fault = undefined;
  await submit(gateway);
  expect(String(await download(`${gateway.url}/v1/files/${job.inputs[0]!.fileId}`))).toBe(NOTE.content);
});
