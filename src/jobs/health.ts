import type { Metrics } from '../metrics.ts';
import type { Door } from '../store/jobs/job.ts';
import type { Store } from '../store/store.ts';
import { within } from '../timing.ts';

// Shorter than the time-out of a usual probe.
const PROBE_TIMEOUT = 2000;
// The probes write, and anyone may ask, so one answer serves all who ask within this time.
const ANSWER_LIFETIME = 500;

type Condition = 'up' | 'down';

interface WatchedBroker {
  readonly outage: string | undefined;
}

export interface Readiness {
  /** A missing broker only delays jobs, so it does not count. */
  ready: boolean;
  database: Condition;
  files: Condition;
  /** With two brokers, it is down when either is. */
  broker: Condition | 'none';
  /** The queue doors that take no requests although their broker is there, if any. */
  stalledDoors?: Door[];
}

async function conditionOf(probe: Promise<unknown>): Promise<Condition> {
  const answered = probe.then(
    () => true,
    () => false,
  );
  return (await within(PROBE_TIMEOUT, answered)) ? 'up' : 'down';
}

/** How this process is doing, for load balancers and monitoring. */
export class Health {
  #latest: Promise<Readiness> | undefined;
  readonly #brokers: WatchedBroker[] = [];
  readonly #doors = new Map<Door, { readonly stalled: boolean }>();

  constructor(
    private readonly store: Store,
    broker: WatchedBroker | undefined,
    private readonly metrics: Metrics,
  ) {
    if (broker) this.watchBroker(broker);
  }

  watchBroker(broker: WatchedBroker): void {
    this.#brokers.push(broker);
  }

  watchDoor(name: Door, door: { readonly stalled: boolean }): void {
    this.#doors.set(name, door);
  }

  readiness(): Promise<Readiness> {
    this.#latest ??= this.#probe().finally(() => setTimeout(() => (this.#latest = undefined), ANSWER_LIFETIME).unref());
    return this.#latest;
  }

  /** In Prometheus's text format. While the database is away, the queue's figures are left out. */
  async report(): Promise<{ contentType: string; text: string }> {
    const backlogs = await within(
      PROBE_TIMEOUT,
      this.store.jobs.backlogs().catch(() => []),
    );
    return { contentType: this.metrics.contentType, text: await this.metrics.render(backlogs ?? []) };
  }

  async #probe(): Promise<Readiness> {
    const [database, files] = await Promise.all([
      conditionOf(this.store.database.ping()),
      conditionOf(this.store.receive(Infinity, (intake) => intake.add([Buffer.from('probe')]))),
    ]);
    const link = this.#brokers.some(({ outage }) => outage) ? 'down' : 'up';
    const broker = this.#brokers.length > 0 ? link : 'none';
    const stalledDoors = [...this.#doors].filter(([, door]) => door.stalled).map(([name]) => name);
    if (stalledDoors.length > 0) return { ready: false, database, files, broker, stalledDoors };
    return { ready: database === 'up' && files === 'up', database, files, broker };
  }
}
