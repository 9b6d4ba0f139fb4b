import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { parseTraceparent } from '../../src/trace.ts';
import { upload } from '../access/clients.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { CLI, docgate, environment } from '../support/command.ts';
import { sparePort } from '../support/ports.ts';
import { post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { openTrail, type Line } from './trail.ts';

const own = stoppedIn(afterEach);

test('without a file the trail is in the log, whatever its level, and has what retention removes', async () => {
  const { folder } = await own(openTrail());
  const port = String(await sparePort());
  const settings = { DOCGATE_LOG_LEVEL: 'error', DOCGATE_RETENTION: '1s', DOCGATE_WORKERS: '0' };
  // At this level, the log does not say when the gateway is ready.
  const child = spawn(process.execPath, [CLI, 'serve'], {
    env: environment({ ...settings, DOCGATE_DATA_DIR: folder, DOCGATE_PORT: port }),
  });
  const exited = once(child, 'exit');
  const lines: Line[] = [];
  createInterface(child.stderr).on('line', (line) => lines.push(JSON.parse(line) as Line));
  try {
    await Promise.race([once(child.stdout, 'data'), exited]);
    const gateway = { url: `http://127.0.0.1:${port}` };
    const fileId = await upload(gateway, {});
    const { id: jobId } = await submit(gateway);
    await post(gateway, `/v1/jobs/${jobId}/cancel`);
    await until(() => lines.length >= 5);
    const expired = { msg: 'audit', outcome: 'ok', door: 'retention', owner: 'anonymous' };
    expect(lines.sort((a, b) => String(a.action).localeCompare(String(b.action)))).toMatchObject([
      { ...expired, action: 'file.delete', fileId },
      { action: 'file.upload', client: 'anonymous', fileId },
      { action: 'job.cancel', jobId },
      { ...expired, action: 'job.delete', jobId },
      { action: 'job.submit', jobId },
    ]);
  } finally {
    child.kill();
    await exited;
  }
});

test('a silent log has no trail, but a file still has', async () => {
  const trail = await own(openTrail());
  const env = { DOCGATE_DATA_DIR: trail.folder, DOCGATE_LOG_LEVEL: 'silent' };
  expect(await docgate(['clients', 'add', 'first', '--json'], env)).toMatchObject({ code: 0, stderr: '' });
  await docgate(['clients', 'add', 'second'], { ...env, DOCGATE_AUDIT_LOG: trail.path });
  expect(trail.lines()).toMatchObject([{ action: 'client.add', owner: 'second' }]);
});

describe('a traceparent', () => {
  const [trace, parent] = ['1f'.repeat(16), '2e'.repeat(8)];
  const valid = `00-${trace}-${parent}-01`;

  test.each([valid, ` ${valid}\t`, `07-${trace}-${parent}-01-more`])('%j is read', (text) => {
    expect(parseTraceparent(text)).toBe(valid);
  });

  test.each([
    '',
    valid.toUpperCase(),
    valid.slice(0, -1),
    `${valid}-more`,
    `${valid}\nx: y`,
    `ff-${trace}-${parent}-01`,
    `00-${'0'.repeat(32)}-${parent}-01`,
    `00-${trace}-${'0'.repeat(16)}-01`,
  ])('%j is not', (text) => {
    expect(parseTraceparent(text)).toBeUndefined();
  });
});
