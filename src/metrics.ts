import { Counter, Gauge, Histogram, Registry } from 'prom-client';

export interface Backlog {
  priority: string;
  depth: number;
  oldestSeconds: number;
}

/** What this process has done since it started, and the state of the queue that all share. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #shared = { registers: [this.#registry] };

  readonly #depth = new Gauge({
    ...this.#shared,
    name: 'docgate_queue_depth',
    help: 'Queued jobs.',
    labelNames: ['priority'],
  });
  readonly #oldest = new Gauge({
    ...this.#shared,
    name: 'docgate_queue_oldest_seconds',
    help: 'How long the next queued job has been waiting.',
    labelNames: ['priority'],
  });
  readonly stepDuration = new Histogram({
    ...this.#shared,
    name: 'docgate_step_duration_seconds',
    help: 'Time taken by each step of a template.',
    labelNames: ['step'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120, 600],
  });
  readonly jobsFinished = new Counter({
    ...this.#shared,
    name: 'docgate_jobs_finished_total',
    help: 'Jobs that this process has ended.',
    labelNames: ['state'],
  });
  readonly warnings = new Counter({
    ...this.#shared,
    name: 'docgate_warnings_total',
    help: 'Warnings of the jobs that this process has ended.',
    labelNames: ['code'],
  });
  readonly deliveries = new Counter({
    ...this.#shared,
    name: 'docgate_deliveries_total',
    help: 'Rounds of notifying a receiver, by outcome: delivered, postponed or failed.',
    labelNames: ['kind', 'outcome'],
  });
  readonly engineStarts = new Counter({
    ...this.#shared,
    name: 'docgate_engine_starts_total',
    help: 'Starts of an engine, by reason: first, failure or worn.',
    labelNames: ['engine', 'reason'],
  });

  constructor(warningCodes: readonly string[]) {
    // A series that appears only with its first event hides that event from rate().
    for (const state of ['succeeded', 'failed', 'cancelled']) this.jobsFinished.inc({ state }, 0);
    for (const code of warningCodes) this.warnings.inc({ code }, 0);
  }

  get contentType(): string {
    return this.#registry.contentType;
  }

  render(backlogs: Backlog[]): Promise<string> {
    this.#depth.reset();
    this.#oldest.reset();
    for (const { priority, depth, oldestSeconds } of backlogs) {
      this.#depth.set({ priority }, depth);
      this.#oldest.set({ priority }, oldestSeconds);
    }
    return this.#registry.metrics();
  }
}
