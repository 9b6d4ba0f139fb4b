import { pause, within } from '../timing.ts';

// How long a gateway goes by what it has read.
const LIFETIME = 250;
// While the database is away the last reading stands, so that health checks and refusals need not wait for it.
const READ_PATIENCE = 1000;

/** Call after a change to what a snapshot holds: when this resolves, every gateway goes by the change. */
export function outlastSnapshots(): Promise<void> {
  return pause(LIFETIME + 1);
}

/** Something from the database that every request needs and that seldom changes, kept in memory for a moment. */
export class Snapshot<T> {
  #reading: Promise<void> | undefined;

  private constructor(
    private readonly read: () => Promise<T>,
    private readAt: number,
    private value: T,
  ) {}

  static async take<T>(read: () => Promise<T>): Promise<Snapshot<T>> {
    return new Snapshot(read, Date.now(), await read());
  }

  async get(): Promise<T> {
    const asked = Date.now();
    // A reading that began too long ago may have missed a change, so a second one follows it.
    for (let tries = 0; tries < 2 && asked - this.readAt > LIFETIME; tries++) {
      await (this.#reading ??= within(READ_PATIENCE, this.#refresh()).finally(() => (this.#reading = undefined)));
    }
    return this.value;
  }

  async #refresh(): Promise<void> {
    const began = Date.now();
    const value = await this.read().catch(() => undefined);
    if (value === undefined || began < this.readAt) return;
    this.value = value;
    this.readAt = began;
  }
}
