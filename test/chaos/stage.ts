import { readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startActiveMq } from '../support/activemq.ts';
import type { stoppedIn } from '../support/cleanup.ts';
import { startWorker } from '../support/cluster.ts';
import type { Env } from '../support/command.ts';
import { startGateway } from '../support/gateway.ts';
import { sparePort } from '../support/ports.ts';
import { startProxy } from '../support/proxy.ts';
import { startReceiver } from '../support/receiver.ts';
import { startBroker, startDatabase } from './servers.ts';

export type Stage = Awaited<ReturnType<typeof startStage>>;

export function childrenOf(pid: number): number[] {
  return readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
}

/** Unlike `Promise.all`, leaves nothing still starting when it fails. */
async function both<T>(start: (index: number) => Promise<T>): Promise<[T, T]> {
  const starting = [start(0), start(1)] as const;
  await Promise.allSettled(starting);
  return Promise.all(starting);
}

/** Two gateways and two workers, with a proxy in each link to the database, the brokers and the clients. */
export async function startStage(own: ReturnType<typeof stoppedIn>, settings: Env) {
  const scratch = await mkdtemp(join(tmpdir(), 'docgate-chaos-'));
  await own({ stop: () => rm(scratch, { recursive: true, force: true }) });
  const folders = { files: join(scratch, 'files'), temp: join(scratch, 'temp'), results: join(scratch, 'results') };
  for (const folder of Object.values(folders)) await mkdir(folder);

  const [database, broker] = await both((index) => own(index === 0 ? startDatabase() : startBroker()));
  const activeMq = await own(startActiveMq());
  const activeMqLink = await own(startProxy(activeMq.url));
  const databaseLink = await own(startProxy(database.url));
  const brokerLink = await own(startProxy(broker.url));
  const receiver = await own(startReceiver());
  const env = {
    DOCGATE_DATABASE_URL: databaseLink.url,
    DOCGATE_AMQP_URL: brokerLink.url,
    DOCGATE_STOMP_URL: activeMqLink.url,
    DOCGATE_FILES_URL: folders.files,
    TMPDIR: folders.temp,
    ...settings,
  };
  const gateways = await both(async () =>
    own(startGateway({ ...env, DOCGATE_WORKERS: '0', DOCGATE_PORT: String(await sparePort()) })),
  );
  // Each worker reaches the files through a link of its own, which stands for its mount.
  const mounts = [join(scratch, 'mount-1'), join(scratch, 'mount-2')] as const;
  for (const mount of mounts) await symlink(folders.files, mount);
  const workers = await both((index) =>
    own(startWorker({ ...env, DOCGATE_FILES_URL: mounts[index]!, DOCGATE_WORKERS: '2' })),
  );
  const clientLinks = await both((index) => own(startProxy(gateways[index]!.url)));
  return {
    scratch,
    env,
    mounts,
    folders,
    database,
    broker,
    activeMq,
    receiver,
    gateways,
    workers,
    clientLinks,
    links: [databaseLink, brokerLink, activeMqLink, ...clientLinks],
    /** The children of workers that were ended, none of which may outlive the run. */
    offspring: new Set<number>(),
    /** Positions in the receiver's calls that it did not answer with success. */
    refusedCalls: new Set<number>(),
  };
}
