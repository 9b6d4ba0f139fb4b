import type { Caller } from '../access/caller.ts';
import { BoundedMap } from '../bounded-map.ts';
import { DocgateError } from '../errors.ts';
import type { Outbound } from '../outbound/outbound.ts';
import type { Settings } from '../settings.ts';
import type { Target } from '../store/jobs/job.ts';
import type { JobStore } from '../store/jobs/job-store.ts';

// Counting a long queue takes milliseconds, so far below the limit a count is trusted for this long.
const COUNT_LIFETIME = 1000;
// An issuer of tokens can name any number of clients, and a usage matters only for a second.
const CLIENTS_KEPT = 10_000;

interface Usage {
  /** Jobs that the client may still submit at once. It fills at the rate limit, up to one second's worth. */
  allowance: number;
  filledAt: number;
  /** Its waiting jobs when last counted, plus those admitted since. */
  waiting: number;
  countedAt: number;
}

/** Decides whether a client may add one more job. */
export class Admission {
  readonly #usage = new BoundedMap<string, Usage>(CLIENTS_KEPT);

  constructor(
    private readonly jobs: JobStore,
    private readonly outbound: Outbound,
    private readonly settings: Pick<Settings, 'maxQueued' | 'rateLimit'>,
  ) {}

  async checkTargets(targets: Target[]): Promise<void> {
    for (const target of targets) if (target.kind !== 'reply') await this.outbound.check(target.url);
  }

  async admit({ name }: Caller): Promise<void> {
    const usage = this.#usage.get(name) ?? { allowance: 0, filledAt: 0, waiting: 0, countedAt: 0 };
    this.#usage.set(name, usage);
    this.#checkRate(usage);
    const { maxQueued } = this.settings;
    if (usage.waiting >= maxQueued || Date.now() - usage.countedAt > COUNT_LIFETIME) {
      usage.waiting = await this.jobs.countWaiting(name);
      usage.countedAt = Date.now();
    }
    if (usage.waiting >= maxQueued) {
      throw new DocgateError(
        'BUSY',
        `You have ${maxQueued} jobs waiting (DOCGATE_MAX_QUEUED). Try again when some are done.`,
      );
    }
    usage.waiting++;
  }

  #checkRate(usage: Usage): void {
    const { rateLimit } = this.settings;
    if (rateLimit === undefined) return;
    const now = Date.now();
    usage.allowance = Math.min(rateLimit, usage.allowance + ((now - usage.filledAt) * rateLimit) / 1000);
    usage.filledAt = now;
    if (usage.allowance < 1) {
      throw new DocgateError(
        'BUSY',
        `You may submit ${rateLimit} jobs a second (DOCGATE_RATE_LIMIT). Try again shortly.`,
      );
    }
    usage.allowance--;
  }
}
