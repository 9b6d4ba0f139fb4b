import { addClient } from '../access/clients.ts';
import { openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway } from '../support/gateway.ts';
import { startReceiver } from '../support/receiver.ts';
import { inline, NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { drain, jobsOf, numbered, openDataDir, referencesOf } from './door.ts';

const own = stoppedIn(afterEach);
const ADMIN_KEY = 'the-key-of-the-other-client-0123456789';

/** A gateway with two clients: `busy`, and the admin. */
async function start(env: Record<string, string>) {
  const broker = await own(openBroker());
  await own({ stop: async () => void (await broker.channel.deleteQueue(`${broker.prefix}.waiting.busy`)) });
  const store = { DOCGATE_DATA_DIR: (await own(openDataDir())).path };
  const key = (await addClient(store, 'busy')).apiKey!;
  const settings = { ...broker.env, ...store, DOCGATE_WORKERS: '0', DOCGATE_ADMIN_KEY: ADMIN_KEY, ...env };
  const gateway = await own(startGateway(settings));
  async function send(apiKey: string, references: string[], input: object = inline(NOTE)) {
    for (const reference of references) {
      await broker.request({ reference, inputs: [input] }, { headers: { api_key: apiKey } });
    }
  }
  const hasJob = async (reference: string) => (await referencesOf(gateway, ADMIN_KEY)).includes(reference);
  return { broker, gateway, key, send, hasJob };
}

test("slow URLs hold up neither another client's URLs nor anyone's documents, nor a stop", async () => {
  const { broker, gateway, key, send, hasJob } = await start({ DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' });
  const [slow, quick] = [await own(startReceiver('stall')), await own(startReceiver(200))];
  await send(key, numbered('slow', 40), { url: `${slow.url}/a.txt` });
  await send(ADMIN_KEY, ['url'], { url: `${quick.url}/a.txt` });
  await send(key, ['document']);
  await until(async () => (await hasJob('url')) && hasJob('document'));
  expect(await slow.received(8)).toHaveLength(8);

  // Orderly stops are no crashes, however many there are.
  for (let stops = 1; stops <= 2; stops++) {
    await gateway.restart();
    await slow.received(8 + 8 * stops);
  }
  slow.answer(200);
  await gateway.restart();
  await until(async () => (await jobsOf(gateway, key)).length >= 41);
  expect(await referencesOf(gateway, key)).toEqual(['document', ...numbered('slow', 40)]);
  expect(await drain(broker, 'rejected')).toEqual([]);
});

test('requests beyond a full queue wait through a restart, without their key, and hold up no other client', async () => {
  const { broker, gateway, key, send, hasJob } = await start({ DOCGATE_MAX_QUEUED: '1' });
  await send(key, numbered('a', 30));
  await send(ADMIN_KEY, ['other']);
  await until(() => hasJob('other'));

  const waiting = `${broker.prefix}.waiting.busy`;
  const message = await until(() => broker.channel.get(waiting));
  expect(JSON.stringify(message.properties) + message.content.toString()).not.toContain(key);
  broker.channel.reject(message, true);
  const forged = Buffer.from(message.content.toString('latin1').replace('"busy"', '"@admin"'), 'latin1');
  broker.channel.sendToQueue(waiting, forged);

  await gateway.restart({ DOCGATE_MAX_QUEUED: '100' });
  await until(async () => (await jobsOf(gateway, key)).length >= 30);
  expect(await referencesOf(gateway, key)).toEqual(numbered('a', 30));
  const { content, properties } = await broker.take(`${broker.prefix}.rejected`);
  expect([content, properties.headers?.error_code]).toEqual([forged, 'FORBIDDEN']);
  expect(await drain(broker, 'rejected')).toEqual([]);
});

test('requests that their waiting queue does not take are handled where they are', async () => {
  const { broker, gateway, key, send } = await start({ DOCGATE_RATE_LIMIT: '2', DOCGATE_OUTBOUND_ALLOW: '127.0.0.1' });
  const refusing = { 'x-max-length': 0, 'x-overflow': 'reject-publish' };
  await broker.channel.assertQueue(`${broker.prefix}.waiting.busy`, { arguments: refusing });
  await send(key, numbered('a', 4), { url: `${(await own(startReceiver(200))).url}/a.txt` });
  await until(async () => (await jobsOf(gateway, key)).length >= 4);
  expect(await referencesOf(gateway, key)).toEqual(numbered('a', 4));
  await gateway.logged('request not moved to its waiting queue', { client: 'busy' });
});
