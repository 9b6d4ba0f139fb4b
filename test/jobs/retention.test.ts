import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { download, form, getJob, NOTE, post, result, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

const own = stoppedIn(afterEach);

async function isGone(url: string): Promise<boolean> {
  return [404, 410].includes((await fetch(url)).status);
}

async function isOnDisk({ dataDir }: Gateway, content: Uint8Array | string): Promise<boolean> {
  const paths = (await readdir(dataDir, { recursive: true })).map((path) => join(dataDir, path));
  const files = await Promise.all(paths.map((path) => readFile(path).catch(() => undefined)));
  return files.some((file) => file?.equals(Buffer.from(content)));
}

test('an ended job expires, and its files leave the disk', async () => {
  const gateway = await own(startGateway({ DOCGATE_WORKERS: '1' }));
  const { id } = await submit(gateway);
  const pdf = await result(gateway, id);
  expect([await isOnDisk(gateway, NOTE.content), await isOnDisk(gateway, pdf)]).toEqual([true, true]);

  await gateway.restart({ DOCGATE_RETENTION: '1s' });
  await until(async () => !(await isOnDisk(gateway, NOTE.content)) && !(await isOnDisk(gateway, pdf)));
  expect((await fetch(`${gateway.url}/v1/jobs/${id}/result`)).status).toBe(410);
});

test('an unused upload expires, while an older queued job keeps its input', async () => {
  const gateway = await own(startGateway({ DOCGATE_WORKERS: '0', DOCGATE_RETENTION: '1s' }));
  const job = await submit(gateway);
  const upload = await post(gateway, '/v1/files', form([{ name: 'spare.txt', content: 'Never used' }]));
  const { fileId } = (await upload.json()) as { fileId: string };

  await until(() => isGone(`${gateway.url}/v1/files/${fileId}`));
  expect((await getJob(gateway, job.id)).state).toBe('queued');
  expect(String(await download(`${gateway.url}/v1/files/${job.inputs[0]!.fileId}`))).toBe(NOTE.content);
});
