import { openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { isAlive, startStuckJob, thaw } from '../support/converter.ts';
import { startGateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver } from '../support/receiver.ts';
import { ended, form, getJob, result, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

const own = stoppedIn(afterEach);

describe.each(['embedded', 'RabbitMQ'])('with the %s queue', (queue) => {
  async function start(env: Record<string, string> = {}) {
    const broker = queue === 'RabbitMQ' ? await own(openBroker()) : undefined;
    return own(startGateway({ ...broker?.env, DOCGATE_WORKERS: '1', ...env }));
  }

  test('running and queued jobs finish after kill -9, and their callbacks arrive', async () => {
    const receiver = await own(startReceiver());
    const gateway = await start({ DOCGATE_LEASE: '2s' });
    const fields = { callbackUrl: receiver.url };
    const running = await startStuckJob(gateway, fields);
    const texts = ['First in line', 'Second in line', 'Third in line'];
    const queued = await Promise.all(
      texts.map((content) => submit(gateway, form([{ name: 'note.txt', content }], fields))),
    );

    await gateway.kill();
    thaw(running.pid);
    await until(() => !isAlive(running.pid), 'the converter to die with its parent');
    await gateway.restart();

    for (const [index, { id }] of queued.entries()) {
      expect(pdfText(await result(gateway, id))).toContain(texts[index]);
    }
    expect(await ended(gateway, running.id)).toMatchObject({ state: 'succeeded', attempts: 2 });
    const announced = (await receiver.received(4)).map((call) => JSON.parse(call.body).data.id);
    expect(new Set(announced)).toEqual(new Set([running, ...queued].map(({ id }) => id)));
  });

  test('SIGTERM lets the running job finish, and leaves the queued one for the next start', async () => {
    const gateway = await start();
    const running = await startStuckJob(gateway);
    const queued = await submit(gateway);

    const exit = gateway.terminate();
    await gateway.logged('draining');
    thaw(running.pid);
    expect(await exit).toBe(0);
    await until(() => !isAlive(running.pid));

    await gateway.restart({ DOCGATE_WORKERS: '0' });
    expect(await getJob(gateway, running.id)).toMatchObject({ state: 'succeeded', attempts: 1 });
    expect(await getJob(gateway, queued.id)).toMatchObject({ state: 'queued', attempts: 0 });
  });
});

test('a job that outlasts the drain is put back, and runs after the next start', async () => {
  const gateway = await own(startGateway({ DOCGATE_WORKERS: '1', DOCGATE_DRAIN_TIMEOUT: '100ms' }));
  const { id, pid } = await startStuckJob(gateway);
  await gateway.restart();
  expect(isAlive(pid)).toBe(false);
  expect((await ended(gateway, id)).state).toBe('succeeded');
});
