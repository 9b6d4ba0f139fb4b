import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { DocgateClient } from '../../src/client/client.ts';
import { findProgram } from '../../src/convert/engines/programs.ts';
import type { StatisticsView } from '../../src/wire/statistics.ts';
import { addClient } from '../access/clients.ts';
import { startWorker } from '../support/cluster.ts';
import { NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { apiOf } from './api.ts';
import { ADMIN_KEY, DATABASES, startOn, type Stage } from './stored-jobs.ts';

const MINUTE = 60_000;
const AS_ADMIN = { authorization: `Bearer ${ADMIN_KEY}` };

describe.each(DATABASES)('on %s', (kind) => {
  let folder: string;
  let stage: Stage;
  let admin: DocgateClient;
  let ann: DocgateClient;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'docgate-test-'));
    stage = await startOn(kind, { DOCGATE_WORKERS: '0', DOCGATE_CHROMIUM_PATH: join(folder, 'chromium') });
    admin = new DocgateClient(stage.gateway.url, { apiKey: ADMIN_KEY });
    ann = new DocgateClient(stage.gateway.url, await addClient(stage.env, 'ann'));
  });
  afterAll(async () => {
    await stage.stop();
    rmSync(folder, { recursive: true });
  });

  test('a caller learns who it is', async () => {
    expect(await ann.me()).toEqual({ name: 'ann', admin: false, anonymous: false });
    expect(await admin.me()).toEqual({ name: '@admin', admin: true, anonymous: false });
  });

  test("statistics put each of the caller's jobs into the buckets of its times", async () => {
    const minute = Math.floor(Date.now() / MINUTE) * MINUTE;
    const ago = (minutes?: number) => (minutes === undefined ? null : minute - minutes * MINUTE + 1);
    async function past(client: DocgateClient, state: string, created: number, started?: number, ended?: number) {
      const { id } = await client.submit({ documents: [NOTE], open: true });
      await stage.sql(`update jobs set state = '${state}', created_at = ${ago(created)}, updated_at = ${ago(created)},
        started_at = ${ago(started)}, finished_at = ${ago(ended)} where id = '${id}'`);
    }
    await past(ann, 'succeeded', 10, 8, 7);
    await past(ann, 'failed', 9, 9, 7);
    await past(ann, 'cancelled', 9, undefined, 6);
    await past(ann, 'succeeded', 200, 200, 199);
    await past(ann, 'running', 5, 5);
    await past(ann, 'open', 5);
    await past(admin, 'queued', 100);

    const own = await ann.statistics();
    expect(own).toMatchObject({ bucketSeconds: 60, queued: 0, running: 1, oldestQueuedSeconds: 0 });
    expect(own.buckets).toHaveLength(60);
    const eventful = own.buckets.flatMap(({ at, ...counts }) =>
      Object.entries(counts).flatMap(([name, count]) =>
        count ? `${(minute - Date.parse(at)) / MINUTE}: ${count} ${name}` : [],
      ),
    );
    expect(eventful.join(', ')).toBe(
      '10: 1 accepted, 10: 1 queued, 9: 2 accepted, 9: 2 queued, 8: 1 queued, ' +
        '7: 1 succeeded, 7: 1 failed, 7: 1 queued, 6: 1 cancelled, 5: 2 accepted',
    );

    const { call } = await apiOf(stage.gateway);
    for (const [range, hours, accepted] of [
      ['1h', 1, 5],
      ['24h', 24, 7],
      ['7d', 168, 7],
    ] as const) {
      const { body } = await call<StatisticsView>('GET', `/v1/statistics?range=${range}`, undefined, AS_ADMIN);
      expect(body.buckets.length * body.bucketSeconds).toBe(hours * 3600);
      expect(body.buckets.reduce((sum, bucket) => sum + bucket.accepted, 0)).toBe(accepted);
      expect([body.queued, body.buckets.at(-1)!.queued]).toEqual([1, 1]);
      expect(body.oldestQueuedSeconds).toBeGreaterThan(99 * 60);
    }
    await stage.sql('delete from jobs');
  });

  test('a process is listed while it has converters and is heard from', async () => {
    await stage.sql(`insert into workers (id, report, seen_at) values ('gone', '{}', ${Date.now() - MINUTE})`);
    expect(await admin.listWorkers()).toEqual([]);
    await stage.gateway.restart({ DOCGATE_WORKERS: '1' });
    await until(async () => (await admin.listWorkers()).length > 0);
    const { body } = await (await apiOf(stage.gateway)).call('GET', '/v1/workers', undefined, AS_ADMIN);
    expect(body).toMatchObject({ workers: [{ host: hostname(), role: 'gateway', converters: 1, busy: 0 }] });
    await until(async () => (await stage.sql("select count(*) from workers where id = 'gone'")) === '0');
  });

  if (kind === 'PostgreSQL') {
    test('a worker takes its row along when it stops', async () => {
      const roles = async () => (await admin.listWorkers()).map(({ role }) => role).join();
      const worker = await startWorker(stage.env);
      await until(async () => (await roles()) === 'gateway,worker').finally(() => worker.stop());
      expect(await roles()).toBe('gateway');
    });

    test('jobs go on while the heartbeat fails', async () => {
      await stage.sql('drop table workers');
      await stage.gateway.logged('heartbeat failed');
      expect((await admin.result((await admin.submit({ documents: [NOTE] })).id)).status).toBe(200);
    });
  } else {
    test('an engine is missing, then failing, then running', async () => {
      const program = join(folder, 'chromium');
      const chromium = async () => (await admin.listWorkers())[0]!.engines.find(({ name }) => name === 'chromium')!;
      const convert = () => admin.submit({ documents: [{ name: 'page.html', content: '<html><p>Hello</html>' }] });
      expect(await chromium()).toMatchObject({ state: 'missing', starts: 0, package: 'chromium-headless-shell' });
      writeFileSync(program, '#!/bin/sh\nexit 3\n', { mode: 0o755 });
      await convert();
      await until(async () => (await chromium()).state === 'failing');
      rmSync(program);
      symlinkSync(findProgram('chromium')!, program);
      await convert();
      await until(async () => (await chromium()).state === 'running');
      expect(await chromium()).toMatchObject({ starts: 2, failures: 1 });
    });
  }
});
