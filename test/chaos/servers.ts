import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { spawnGroup } from '../../src/process-group.ts';
import { environment, ROOT, type Env } from '../support/command.ts';
import { isAlive } from '../support/converter.ts';
import { sparePort } from '../support/ports.ts';
import { until } from '../support/until.ts';

/** A database or broker that belongs to this run alone. */
export interface Server {
  url: string;
  /** Ends it without a chance to save anything. */
  crash(): Promise<void>;
  /** Starts it on the same port and data. */
  start(): Promise<void>;
  stop(): Promise<void>;
}

// Waits for its input to close, so that even an interrupted run takes its servers with it.
const WATCHDOG = 'read -r _; kill -s "$1" "$(head -n 1 "$2")"; rm -rf -- "$3" || { sleep 1; rm -rf -- "$3"; }';

async function startServer(script: string, url: string, env: Env, pidFile: string, signal: string): Promise<Server> {
  const directory = `/tmp/docgate-chaos-${randomUUID()}`;
  const pidPath = join(directory, pidFile);
  const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'watchdog', signal, pidPath, directory], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const swept = once(watchdog, 'exit');
  const server: Server = {
    url,
    async crash() {
      const pid = parseInt(await readFile(pidPath, 'utf8'));
      process.kill(pid, `SIG${signal}`);
      await until(() => !isAlive(pid), `the end of ${url}`);
      await rm(pidPath, { force: true });
    },
    async start() {
      await promisify(execFile)(`${ROOT}scripts/${script}`, {
        env: environment({ ...env, TEST_SERVER_DIR: directory }),
      });
    },
    async stop() {
      watchdog.stdin.destroy();
      await swept;
    },
  };
  try {
    await server.start();
  } catch (error) {
    await server.stop();
    throw error;
  }
  return server;
}

export async function startDatabase(): Promise<Server> {
  const url = `postgres://postgres@127.0.0.1:${await sparePort()}/postgres`;
  // SIGQUIT ends all of PostgreSQL's processes at once, and the next start recovers from the write-ahead log.
  return startServer('test-database.sh', url, { TEST_DATABASE_URL: url }, 'data/postmaster.pid', 'QUIT');
}

export async function startBroker(): Promise<Server> {
  const url = `amqp://guest:guest@127.0.0.1:${await sparePort()}`;
  const mapperPort = String(await sparePort());
  // Left to itself, Erlang starts a port mapper that outlives the broker.
  const mapper = spawnGroup('epmd', ['-address', '127.0.0.1', '-port', mapperPort], { stdio: 'ignore' });
  const env = { TEST_AMQP_URL: url, TEST_EPMD_PORT: mapperPort };
  const broker = await startServer('test-broker.sh', url, env, 'pid', 'KILL').catch(async (error: unknown) => {
    await mapper.kill();
    throw error;
  });
  return { ...broker, stop: () => broker.stop().then(() => mapper.kill()) };
}
