import { mkdtemp, readdir, readFile, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, ROOT, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { until } from '../support/until.ts';

const shared = stoppedIn(afterAll);
let gateway: Gateway;
let scratch: string;

beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), 'docgate-serve-'));
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '1' }));
});

afterAll(() => rm(scratch, { recursive: true }));

test('it prints its addresses, and a curl line that converts the sample', async () => {
  const [line] = await until(() => /curl .*\n/.exec(gateway.stdout));
  expect(gateway.stdout).toContain(`${gateway.url}/soap?wsdl`);

  await symlink(join(ROOT, 'examples'), join(scratch, 'examples'));
  expect(await run('bash', ['-c', `cd "$0" && ${line}`, scratch])).toMatchObject({ code: 0 });
  const pdf = (await readdir(scratch)).find((name) => name.endsWith('.pdf'));
  expect(pdfText(await readFile(join(scratch, pdf!)))).toContain('Hail broke a pane');
});

test('bad settings stop the start and name themselves, without showing a secret', async () => {
  const bad = {
    DOCGATE_PORT: 'eighty',
    DOCGATE_RETENTION: 'a week',
    DOCGATE_MAX_UPLOAD: '-1',
    DOCGATE_AMQP_URL: 'rabbit://user:hunter2@127.0.0.1',
  };
  const { code, stderr } = await docgate(['serve'], bad);
  expect(code).toBeGreaterThan(0);
  for (const name of Object.keys(bad)) expect(stderr).toContain(name);
  expect(stderr).not.toMatch(/hunter2|\n\s+at /);
});

test('a port in use stops the start and names the setting', async () => {
  const env = { DOCGATE_PORT: new URL(gateway.url).port, DOCGATE_DATA_DIR: join(scratch, 'data') };
  const { code, stderr } = await docgate(['serve'], env);
  expect(code).toBeGreaterThan(0);
  expect(stderr).toContain('DOCGATE_PORT');
});
