import { randomUUID } from 'node:crypto';
import { mkdtemp, readdir, rename, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { connect, type ConfirmChannel } from 'amqplib';
import { docgate } from '../support/command.ts';
import { startReceiver } from '../support/receiver.ts';
import { until } from '../support/until.ts';
import type { Scene } from './faults.ts';

const SLOW_REQUESTS = 12;

/** Mistakes of operators and of other clients. Each throws if it did harm that the final count would not show. */
export const SLIPS: Record<string, (scene: Scene) => Promise<void>> = {
  async "unmount a worker's volume"(scene) {
    const mount = scene.random.pick([...scene.mounts]);
    const empty = await mkdtemp(join(scene.scratch, 'unmounted-'));
    const calls = scene.receiver.calls.length;
    await scene.traffic();
    await relink(mount, empty);
    try {
      await scene.receiver.received(calls + 12);
    } finally {
      await relink(mount, scene.folders.files);
    }
    expect(await readdir(empty)).toEqual([]);
  },

  async 'start with the wrong settings'({ scratch, env, traffic }) {
    await traffic();
    const emptyFolder = await mkdtemp(join(scratch, 'unmounted-'));
    const forgotten = { DOCGATE_DATABASE_URL: '', DOCGATE_DATA_DIR: await mkdtemp(join(scratch, 'data-')) };
    const gateway = await docgate(['serve'], { ...env, ...forgotten, DOCGATE_PORT: '0', DOCGATE_ORPHAN_AGE: '1s' });
    const worker = await docgate(['worker'], { ...env, DOCGATE_FILES_URL: emptyFolder });

    expect(gateway).toMatchObject({ code: 1, stderr: expect.stringContaining('DOCGATE_DATABASE_URL') });
    expect(worker).toMatchObject({ code: 1, stderr: expect.stringContaining('DOCGATE_FILES_URL') });
    expect(await readdir(emptyFolder)).toEqual([]);
  },

  'send unwritable requests': (scene) =>
    asAnotherClient(scene, async (channel, parked) => {
      const long = Array.from({ length: 12 }, (_, number) => [`param_p${number}`, '€'.repeat(1700)]);
      const headers = { filename: 'note.txt', template: 'nothing', ...Object.fromEntries(long) };
      await scene.traffic();
      for (let count = 0; count < 3; count++) channel.sendToQueue('docgate.requests', Buffer.from('text'), { headers });
      await parked(3);
    }),

  'send requests with stalling URLs': (scene) =>
    asAnotherClient(scene, async (channel, parked) => {
      const source = await startReceiver();
      source.answer('stall');
      const calls = scene.receiver.calls.length;
      try {
        const body = Buffer.from(JSON.stringify({ inputs: [{ url: source.url }] }));
        for (let count = 0; count < SLOW_REQUESTS; count++) {
          channel.sendToQueue('docgate.requests', body, { contentType: 'application/json', messageId: randomUUID() });
        }
        await source.received(1);
        await scene.traffic();
        const throughDoor = () => scene.receiver.calls.slice(calls).filter((call) => call.body.includes('"amqp"'));
        await until(() => throughDoor().length >= 4, 'requests that pass the stalling ones');
      } finally {
        await source.stop();
      }
      await parked(SLOW_REQUESTS);
    }),
};

/** In one step, as a mount comes and goes. */
async function relink(link: string, target: string): Promise<void> {
  await symlink(target, `${link}.new`);
  await rename(`${link}.new`, link);
}

/** `parked` waits until that many more requests are in the rejected queue. */
async function asAnotherClient(
  { broker }: Scene,
  send: (channel: ConfirmChannel, parked: (count: number) => Promise<unknown>) => Promise<void>,
): Promise<void> {
  const connection = await connect(broker.url);
  try {
    const channel = await connection.createConfirmChannel();
    const rejected = async () => (await channel.checkQueue('docgate.rejected')).messageCount;
    const before = await rejected();
    await send(channel, (count) => until(async () => (await rejected()) >= before + count, `${count} parked requests`));
  } finally {
    await connection.close();
  }
}
