import { randomUUID } from 'node:crypto';
import { utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stoppedIn } from '../support/cleanup.ts';
import { createCluster, type Cluster } from '../support/cluster.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { ended, form, NOTE, post, result, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { filesOf, NO_CONVERTERS, ONE_CONVERTER, statusOf } from './client.ts';

const own = stoppedIn(afterEach);

function pathOf({ filesDir }: Cluster, fileId: string): string {
  return join(filesDir, fileId.slice(-2), fileId);
}

async function upload(gateway: Gateway): Promise<string> {
  return ((await (await post(gateway, '/v1/files', form([NOTE]))).json()) as { fileId: string }).fileId;
}

test('two sweepers remove old jobs, uploads and orphans, and no file that is in use or still arriving', async () => {
  const cluster = await own(createCluster());
  const gateway = await own(startGateway({ ...cluster.env, ...ONE_CONVERTER }));
  const old = await ended(gateway, (await submit(gateway)).id);
  await upload(gateway);
  const inUse = [old.results[0]!.fileId, await upload(gateway)];
  const user = await submit(gateway, { open: true, inputs: inUse.map((fileId) => ({ fileId })) });
  const [orphan, arriving] = [randomUUID(), randomUUID()];
  for (const id of [orphan, arriving]) await writeFile(pathOf(cluster, id), 'No record names this');
  for (const id of [orphan, ...inUse]) await utimes(pathOf(cluster, id), 0, 0);

  const hasty = { ...cluster.env, ...NO_CONVERTERS, DOCGATE_RETENTION: '500ms', DOCGATE_ORPHAN_AGE: '1h' };
  const sweepers = await Promise.all([own(startGateway(hasty)), own(startGateway(hasty))]);
  await until(async () => (await cluster.storedFiles()).length <= 3);
  expect(await statusOf(gateway, `/v1/jobs/${old.id}/result`)).toBe(410);
  await Promise.all(sweepers.map((sweeper) => sweeper.terminate()));
  expect(await cluster.storedFiles()).toEqual([...filesOf(user), arriving].sort());
  expect(sweepers.flatMap(({ logs }) => logs.filter(({ err }) => err))).toEqual([]);

  await post(gateway, `/v1/jobs/${user.id}/complete`);
  expect(pdfText(await result(gateway, user.id)).match(/The parcel arrived/g)).toHaveLength(2);
  await sweepers[0].restart({ DOCGATE_ORPHAN_AGE: '1s' });
  await until(async () => (await cluster.storedFiles()).length === 0);
});

test('a file goes in the end when its last holders are deleted at the same moment', async () => {
  const cluster = await own(createCluster());
  const gateway = await own(startGateway({ ...cluster.env, ...NO_CONVERTERS, DOCGATE_RETENTION: '500ms' }));
  for (let round = 0; round < 10; round++) {
    const first = await submit(gateway, form([NOTE], { open: 'true' }));
    const second = await submit(gateway, { open: true, inputs: [{ fileId: first.inputs[0]!.fileId }] });
    const answers = await Promise.all(
      [first, second].map(({ id }) => fetch(`${gateway.url}/v1/jobs/${id}`, { method: 'DELETE' })),
    );
    expect(answers.map(({ status }) => status)).toEqual([204, 204]);
  }
  await until(async () => (await cluster.storedFiles()).length === 0);
});
