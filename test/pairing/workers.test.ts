import { mkdir, readFile, rename, rm, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { NO_CONVERTERS, occupy, startedBy, statusOf, submitMany } from '../cluster/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, startWorker } from '../support/cluster.ts';
import { run } from '../support/command.ts';
import { converterOf, thaw } from '../support/converter.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { ended, form, getJob, NOTE, post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { contentsOf, createFolder, unmount } from './support.ts';

const own = stoppedIn(afterEach);

describe('a fault of one worker', () => {
  const shared = stoppedIn(afterAll);
  let cluster: Awaited<ReturnType<typeof createCluster>>;
  let gateway: Gateway;
  let worker: Gateway;
  let folder: string;

  const inFolder = (name: string) => join(folder, name);
  const said = (msg: string) => until(() => worker.logs.some((line) => line.msg === msg), msg);
  const attemptsLeft = (id: string) =>
    cluster.database.query(`select last_attempt - attempts from jobs where id = '${id}'`);

  /** The worker reaches the shared files through a link, so that they can be taken from it alone. */
  async function mount(target: string) {
    await symlink(target, inFolder('link'));
    await rename(inFolder('link'), inFolder('files'));
  }

  async function expectGivenBack(id: string) {
    await said('worker takes no jobs');
    await until(async () => (await getJob(gateway, id)).state === 'queued');
    expect(await attemptsLeft(id)).toBe('3');
  }

  beforeAll(async () => {
    cluster = await shared(createCluster());
    folder = (await shared(createFolder())).path;
    await Promise.all([mkdir(inFolder('empty')), mkdir(inFolder('temp')), mount(cluster.filesDir)]);
    gateway = await shared(startGateway({ ...cluster.env, ...NO_CONVERTERS }));
    const settings = { DOCGATE_FILES_URL: inFolder('files'), TMPDIR: inFolder('temp'), DOCGATE_WORKER_PORT: '0' };
    worker = await shared(startWorker({ ...cluster.env, ...settings }));
  });

  beforeEach(() => void (worker.logs.length = 0));

  test('without its volume, it gives its job back and leaves all others to a healthy one', async () => {
    const held = await occupy(worker, gateway);
    await mount(inFolder('empty'));
    thaw(held.pid);
    await expectGivenBack(held.id);
    expect(await statusOf(worker, '/readyz')).toBe(503);
    const begun = startedBy(worker);

    const ids = await submitMany(gateway, 10);
    const healthy = await own(startWorker(cluster.env));
    for (const id of ids) expect(await ended(gateway, id)).toMatchObject({ state: 'succeeded', attempts: 1 });
    expect((await ended(gateway, held.id)).state).toBe('succeeded');
    expect(startedBy(worker)).toEqual(begun);
    expect((await cluster.broker.channel.checkQueue(`${cluster.broker.prefix}.work`)).consumerCount).toBeLessThan(2);
    expect(await contentsOf(inFolder('empty'))).toEqual([]);

    await healthy.stop();
    await mount(cluster.filesDir);
    await said('worker takes jobs again');
  });

  test('an idle one claims nothing once its volume has gone', async () => {
    await mount(inFolder('empty'));
    const { id } = await submit(gateway);
    await said('worker takes no jobs');
    await mount(cluster.filesDir);
    expect(await ended(gateway, id)).toMatchObject({ state: 'succeeded', attempts: 1 });
  });

  test('a temporary folder that cannot be written costs no attempt', async () => {
    const held = await occupy(worker, gateway);
    await rm(inFolder('temp'), { recursive: true });
    await writeFile(inFolder('temp'), 'Not even root can make a folder in a file');
    thaw(held.pid);
    await expectGivenBack(held.id);
    expect(await statusOf(worker, '/readyz')).toBe(503);

    await rm(inFolder('temp'));
    await mkdir(inFolder('temp'));
    expect((await ended(gateway, held.id)).state).toBe('succeeded');
  });

  test('a converter that cannot start costs no attempt', async () => {
    const first = await ended(gateway, (await submit(gateway)).id);
    const pid = await converterOf(worker, first.id);
    // Children inherit the limit, and Node cannot start with so small a stack.
    const limitStack = async (bytes: string) =>
      expect(await run('prlimit', [`--pid=${worker.pid}`, `--stack=${bytes}:`])).toMatchObject({ code: 0 });
    const usual = /Max stack size\s+(\w+)/.exec(await readFile(`/proc/${worker.pid}/limits`, 'utf8'))![1]!;
    await limitStack('40000');
    process.kill(pid, 'SIGKILL');
    await until(() =>
      readFile(`/proc/${pid}/stat`).then(
        () => false,
        () => true,
      ),
    );
    const { id } = await submit(gateway);
    await expectGivenBack(id);

    await limitStack(usual);
    expect((await ended(gateway, id)).state).toBe('succeeded');
  });
});

test('a gateway whose volume vanishes writes nothing there, calls no file gone, and recovers', async () => {
  const gateway = await own(startGateway(NO_CONVERTERS));
  const filesDir = join(gateway.dataDir, 'files');
  const input = `/v1/files/${(await submit(gateway)).inputs[0]!.fileId}`;
  const mount = await unmount(filesDir);
  const before = await contentsOf(filesDir);

  const refused = await post(gateway, '/v1/jobs', form([NOTE]));
  expect([refused.status, await refused.text()]).toEqual([503, expect.not.stringContaining(filesDir)]);
  expect([await statusOf(gateway, '/readyz'), await statusOf(gateway, input)]).toEqual([503, 503]);
  expect((await gateway.logged('database and file store do not belong together')).finding).toContain(filesDir);
  expect(await contentsOf(filesDir)).toEqual(before);

  await mount();
  await until(async () => (await statusOf(gateway, '/readyz')) === 200);
  expect(await statusOf(gateway, input)).toBe(200);
});

test('a gateway whose database is emptied under it sweeps nothing, and is not ready', async () => {
  const { env, database, storedFiles } = await own(createCluster());
  const gateway = await own(startGateway({ ...env, ...NO_CONVERTERS, DOCGATE_ORPHAN_AGE: '2s' }));
  const { fileId } = (await submit(gateway)).inputs[0]!;
  await database.query('truncate secrets, jobs, files cascade');
  await gateway.logged('database and file store do not belong together');
  expect(await statusOf(gateway, '/readyz')).toBe(503);
  expect(await storedFiles()).toEqual([fileId]);
});
