import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AMQP_URL, openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { ROOT, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { PYTHON } from '../support/python.ts';
import { form, NOTE, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

const shared = stoppedIn(afterAll);
const folder = mkdtempSync(join(tmpdir(), 'docgate-examples-'));
const secret = `whsec_${randomBytes(24).toString('base64')}`;
let broker: Broker;
let gateway: Gateway;

beforeAll(async () => {
  broker = await shared(openBroker());
  gateway = await shared(startGateway({ ...broker.env, DOCGATE_WORKERS: '1', DOCGATE_WEBHOOK_SECRET: secret }));
  writeFileSync(join(folder, NOTE.name), NOTE.content);
  writeFileSync(join(folder, 'empty.pdf'), '');
});

afterAll(() => rmSync(folder, { recursive: true }));

describe.each([
  ['pika', PYTHON, 'convert.py'],
  ['amqplib', process.execPath, 'convert.mjs'],
])('the %s example', (name, program, script) => {
  const output = join(folder, `${name}.pdf`);
  const convert = (input: string) =>
    run(program, [
      join(ROOT, 'examples', name, script),
      AMQP_URL,
      `${broker.prefix}.requests`,
      output,
      join(folder, input),
    ]);

  test('writes the PDF', async () => {
    expect(await convert(NOTE.name)).toMatchObject({ code: 0, stderr: '' });
    expect(pdfText(readFileSync(output))).toContain('The parcel arrived');
  });

  test('says why a conversion failed', async () => {
    expect(await convert('empty.pdf')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^CORRUPT_INPUT: .*empty.pdf/),
    });
  });
});

test('the callback receiver saves a signed result, and refuses a wrong signature', async () => {
  const inbox = mkdtempSync(join(folder, 'inbox-'));
  const receiver = spawn(process.execPath, [join(ROOT, 'examples/callback-receiver/receive.mjs'), '0', inbox], {
    env: { WEBHOOK_SECRET: secret },
  });
  const exited = once(receiver, 'exit');
  await shared({ stop: async () => void (receiver.kill() && (await exited)) });
  let printed = '';
  receiver.stdout.on('data', (text) => (printed += text));
  const url = await until(() => /^(http:.*)\n/.exec(printed)?.[1]);

  const job = await submit(gateway, form([NOTE], { callbackUrl: url }));
  await until(() => printed.includes(`job.succeeded ${job.id}`));
  expect(readdirSync(inbox)).toEqual([`${job.id}-1.pdf`]);
  expect(pdfText(readFileSync(join(inbox, `${job.id}-1.pdf`)))).toContain('The parcel arrived');

  const headers = {
    'webhook-id': 'one',
    'webhook-timestamp': String(Math.floor(Date.now() / 1000)),
    'webhook-signature': `v1,${randomBytes(32).toString('base64')}`,
  };
  const body = JSON.stringify({ type: 'job.succeeded', data: job });
  expect((await fetch(url, { method: 'POST', headers, body })).status).toBe(401);
});
