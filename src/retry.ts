import pRetry, { type Options } from 'p-retry';

/**
 * Tries `work` until it succeeds, the options give up or the signal aborts, and settles as the last try did.
 * `p-retry` alone drops a result that comes after an abort, and that result may be a claimed job.
 */
export async function retry<T>(work: () => Promise<T>, options: Options): Promise<T> {
  let lastTry: Promise<T> | undefined;
  const tryOnce = (): Promise<T> => {
    lastTry = work();
    return lastTry;
  };
  try {
    return await pRetry(tryOnce, { retries: Infinity, ...options });
  } catch (error) {
    if (lastTry) return lastTry;
    throw error;
  }
}
