import type { Store } from '../store/store.ts';
import { within } from '../timing.ts';
import { checkTemporaryFolder } from './full-disk.ts';
import { UnfitWorkerError } from './unfit-worker-error.ts';

// A trial write is synced to disk, which is too much for each of many small jobs.
const TRIAL_LIFETIME = 10_000;
const PATIENCE = 10_000;

/** Tells whether this worker has what every job needs: its database's file store, and a temporary folder. */
export class Fitness {
  #triedAt = -Infinity;

  constructor(private readonly store: Store) {}

  /** Throws what stands in the way. */
  async check(): Promise<void> {
    const answered = this.#check().then(() => true);
    if (!(await within(PATIENCE, answered))) throw new UnfitWorkerError('The file store does not answer.');
  }

  /** After a failure: the next check takes nothing on trust. */
  doubt(): void {
    this.#triedAt = -Infinity;
  }

  async #check(): Promise<void> {
    if (performance.now() - this.#triedAt < TRIAL_LIFETIME) return this.store.pairing.check();
    await checkTemporaryFolder();
    await this.store.receive(Infinity, (intake) => intake.add([Buffer.from('trial')]));
    this.#triedAt = performance.now();
  }
}
