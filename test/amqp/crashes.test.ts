import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { drain, numbered, openDataDir, referencesOf } from './door.ts';

const own = stoppedIn(afterEach);

/** Starts a gateway again whenever it has crashed, as a supervisor would. */
async function supervise(broker: Broker, env: Record<string, string> = {}) {
  const { path } = await own(openDataDir());
  const settings = { ...broker.env, DOCGATE_WORKERS: '0', DOCGATE_DATA_DIR: path, ...env };
  let gateway: Gateway | undefined;
  const supervisor = {
    starts: 0,
    crash: async () => (await until(() => gateway)).kill(),
    async running(): Promise<Gateway> {
      while (!gateway || !(await fetch(`${gateway.url}/healthz`).catch(() => undefined))) {
        gateway = undefined;
        if (++supervisor.starts > 8) throw new Error('The gateway keeps crashing.');
        gateway = await own(startGateway(settings)).catch(() => undefined);
      }
      return gateway;
    },
  };
  return supervisor;
}

async function openQueues() {
  const broker = await own(openBroker());
  for (const name of ['requests', 'rejected']) {
    await broker.channel.assertQueue(`${broker.prefix}.${name}`, { arguments: { 'x-queue-type': 'quorum' } });
  }
  return broker;
}

async function sendNotes(broker: Broker, references: string[]) {
  for (const reference of references)
    await broker.request(NOTE.content, { headers: { filename: NOTE.name, reference } });
}

/** Waits for the parked request and the jobs, and makes sure that no more is to come. */
async function outcome(broker: Broker, supervisor: Awaited<ReturnType<typeof supervise>>, expected: string[]) {
  await until(async () => {
    const references = await referencesOf(await supervisor.running()).catch(() => []);
    const { messageCount } = await broker.channel.checkQueue(`${broker.prefix}.rejected`);
    return messageCount > 0 && references.length >= expected.length;
  }, 'the jobs and the parked request');
  const gateway = await supervisor.running();
  const references = await referencesOf(gateway);
  await gateway.terminate();
  expect(await drain(broker, 'requests')).toEqual([]);
  return { references, parked: (await drain(broker, 'rejected')).map(({ properties }) => properties) };
}

const PARKED = [{ messageId: 'poison', headers: { error_message: expect.stringContaining('crashed') } }];

test('a request that crashes the gateway is parked, and its neighbours without an id run once', async () => {
  const broker = await openQueues();
  const [before, after] = [numbered('a', 10), numbered('b', 10)];
  const twins = ['twin', 'twin', 'twin'];
  await sendNotes(broker, [...before, ...twins]);
  await broker.request({ reference: 'CRASH-THE-GATEWAY' }, { messageId: 'poison' });
  await sendNotes(broker, after);
  const fault = new URL('crash-on-marker.mjs', import.meta.url);
  const supervisor = await supervise(broker, { NODE_OPTIONS: `--import=${fault.href}` });

  const expected = [...before, ...after, ...twins];
  expect(await outcome(broker, supervisor, expected)).toMatchObject({ references: expected, parked: PARKED });
  expect(supervisor.starts).toBe(5);
});

test('a download that crashes the gateway is parked, and a slow one beside it is not', async () => {
  const broker = await openQueues();
  const supervisor = await supervise(broker);
  let crashes = 0;
  const server = createServer((request, response) => {
    if (request.url === '/poison') void supervisor.crash().then(() => crashes++);
    else if (crashes >= 2) response.end(NOTE.content);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  await own({ stop: async () => server.close().closeAllConnections() });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  await broker.request({ reference: 'slow', inputs: [{ url: `${url}/slow.txt` }] });
  await broker.request({ inputs: [{ url: `${url}/poison` }] }, { messageId: 'poison' });
  await sendNotes(broker, numbered('a', 30));

  const expected = [...numbered('a', 30), 'slow'];
  expect(await outcome(broker, supervisor, expected)).toMatchObject({ references: expected, parked: PARKED });
});
