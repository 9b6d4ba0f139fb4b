import type { Logger } from '../logging.ts';

// A terminal signals the whole process group and npm passes the same signal on, so one Ctrl-C can arrive twice.
const SAME_SIGNAL = 500;

/** Starts a service and drains it on SIGTERM or SIGINT. A second signal ends it at once, which loses no job either. */
export async function runUntilSignalled(log: Logger, start: () => Promise<{ stop(): Promise<void> }>): Promise<never> {
  const signalled = new Promise<string>((resolve) => {
    let firstAt: number | undefined;
    const onSignal = (signal: string): void => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > SAME_SIGNAL) process.exit(1);
      resolve(signal);
    };
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  });
  // Before it has started, there is nothing to drain.
  const service = await Promise.race([start(), signalled.then(() => undefined)]);
  log.info({ signal: await signalled }, 'draining');
  await service?.stop();
  log.info('stopped');
  process.exit(0);
}
