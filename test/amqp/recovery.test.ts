import { AMQP_URL, openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startStuckJob, thaw } from '../support/converter.ts';
import { startGateway } from '../support/gateway.ts';
import { startProxy } from '../support/proxy.ts';
import { ended, inline, NOTE, submit } from '../support/rest.ts';

const own = stoppedIn(afterEach);

async function startBehindProxy({ reachable }: { reachable: boolean }) {
  const broker = await own(openBroker());
  const proxy = await own(startProxy(AMQP_URL));
  if (!reachable) proxy.refuse();
  const gateway = await own(startGateway({ ...broker.env, DOCGATE_AMQP_URL: proxy.url, DOCGATE_WORKERS: '1' }));
  return { broker, proxy, gateway };
}

test('work from before and during a broker outage is done once, when the broker is back', async () => {
  const { broker, proxy, gateway } = await startBehindProxy({ reachable: true });
  const replyTo = await broker.replyQueue();
  const running = await startStuckJob(gateway);

  proxy.refuse();
  thaw(running.pid);
  const overRest = await submit(gateway);
  await broker.request({ inputs: [inline(NOTE)] }, { replyTo });
  proxy.allow();

  const once = { state: 'succeeded', attempts: 1 };
  expect(JSON.parse((await broker.take(replyTo)).content.toString()).data).toMatchObject(once);
  expect(await ended(gateway, overRest.id)).toMatchObject(once);
  expect(await ended(gateway, running.id)).toMatchObject(once);
});

test('a gateway that starts before its broker takes jobs, and runs them once it is there', async () => {
  const { proxy, gateway } = await startBehindProxy({ reachable: false });
  const { id } = await submit(gateway);
  proxy.allow();
  expect((await ended(gateway, id)).state).toBe('succeeded');
});
