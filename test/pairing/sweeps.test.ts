import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { filesOf, NO_CONVERTERS } from '../cluster/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate } from '../support/command.ts';
import { startGateway } from '../support/gateway.ts';
import { form, NOTE, post, submit } from '../support/rest.ts';
import { addOrphans, pathOf } from './support.ts';

const own = stoppedIn(afterEach);

test('sweeps log what they remove', async () => {
  const gateway = await own(startGateway(NO_CONVERTERS));
  const job = await submit(gateway);
  await post(gateway, `/v1/jobs/${job.id}/cancel`);
  const { fileId } = (await (await post(gateway, '/v1/files', form([NOTE]))).json()) as { fileId: string };
  const orphans = await addOrphans(join(gateway.dataDir, 'files'), 1);

  await gateway.restart({ DOCGATE_RETENTION: '100ms' });
  expect(await gateway.logged('expired jobs removed')).toMatchObject({ jobIds: [job.id] });
  expect(await gateway.logged('files of expired jobs removed')).toMatchObject({ fileIds: filesOf(job) });
  expect(await gateway.logged('unused uploads removed')).toMatchObject({ fileIds: [fileId] });
  expect(await gateway.logged('orphans removed')).toMatchObject({ fileIds: orphans });
});

test('too many orphans, young ones included, stop the sweep; the doctor reports them and a lost file', async () => {
  const gateway = await own(startGateway(NO_CONVERTERS));
  const filesDir = join(gateway.dataDir, 'files');
  const [kept, lost] = filesOf(await submit(gateway), await submit(gateway)) as [string, string];
  const [old, young] = [await addOrphans(filesDir, 2), await addOrphans(filesDir, 6, new Date())];
  const stillThere = () => [kept, ...old, ...young].filter((id) => existsSync(pathOf(filesDir, id)));

  await gateway.restart();
  expect(await gateway.logged('orphan sweep stopped')).toMatchObject({ orphans: 8, files: 10 });
  await gateway.terminate();
  expect(stillThere()).toHaveLength(9);

  await rm(pathOf(filesDir, lost));
  const { code, stdout } = await docgate(['doctor', '--remove-orphans'], { DOCGATE_DATA_DIR: gateway.dataDir });
  expect(stillThere()).toEqual([kept, ...young]);
  expect(stdout).toMatch(new RegExp(`^FAIL +records +${lost} is missing: "note.txt"`, 'm'));
  expect(stdout).toMatch(/^warn +records +Files without a record: 6 of 7/m);
  expect(code).toBe(1);
});
