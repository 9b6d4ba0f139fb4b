import { serveProbes } from '../doors/http/probe-server.ts';
import { DocgateError } from '../errors.ts';
import { startSweeper } from '../jobs/sweeper.ts';
import { createLogger } from '../logging.ts';
import { checkConfinement } from '../sandbox/sandbox.ts';
import { readSettings, type Settings } from '../settings.ts';
import { Worker } from '../worker/worker.ts';
import { openBackend } from './backend.ts';
import { runUntilSignalled } from './signals.ts';

function checkSettings({ databaseUrl, amqpUrl, workers }: Settings): void {
  if (!databaseUrl || !amqpUrl) {
    throw new DocgateError(
      'INVALID_REQUEST',
      'A worker needs PostgreSQL and RabbitMQ. Set DOCGATE_DATABASE_URL and DOCGATE_AMQP_URL, or run "docgate serve".',
    );
  }
  if (workers === 0) throw new DocgateError('INVALID_REQUEST', 'DOCGATE_WORKERS: a worker needs at least 1 converter.');
}

export async function work(): Promise<void> {
  const settings = readSettings();
  checkSettings(settings);
  checkConfinement(settings.sandbox);
  const log = createLogger(settings.logLevel);
  await runUntilSignalled(log, async () => {
    const backend = await openBackend(settings, log, 'worker');
    const { host, workerPort } = settings;
    // The port comes first, so that a worker which cannot have it claims no job.
    let takesJobs = (): boolean => false;
    const probes =
      workerPort === undefined ? undefined : await serveProbes(host, workerPort, backend.health, () => takesJobs());
    const worker = new Worker(backend, 'worker');
    takesJobs = (): boolean => worker.takesJobs;
    const sweeper = startSweeper(backend);
    log.info({ converters: settings.workers, url: probes?.url }, 'worker ready');
    return {
      stop: async (): Promise<void> => {
        await Promise.all([sweeper.stop(), worker.stop()]);
        probes?.server.close();
        await backend.close();
      },
    };
  });
}
