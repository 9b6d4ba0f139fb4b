const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const DELAYS = [5 * SECOND, 15 * SECOND, MINUTE, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR];
const GIVE_UP_AFTER = 3 * DAY;
// Spreads the deliveries that failed together, so that a receiver that returns is not met by all at once.
const JITTER = 0.2;

/** How long to wait after the given number of failed rounds, or nothing when it is time to give up. */
export function nextDelay(rounds: number, age: number, retryAfter?: number): number | undefined {
  if (age >= GIVE_UP_AFTER) return undefined;
  const planned = (DELAYS[rounds - 1] ?? DAY) * (1 + JITTER * Math.random());
  // A receiver may shorten the first waits, but not keep us asking every second for days.
  const asked = retryAfter === undefined ? planned : Math.max(retryAfter, rounds > 3 ? planned : 0);
  return Math.round(Math.min(asked, DAY, GIVE_UP_AFTER - age));
}

/** Reads a `Retry-After` header: seconds, or a date. */
export function parseRetryAfter(header: unknown): number | undefined {
  if (typeof header !== 'string') return undefined;
  const delay = /^\d+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - Date.now();
  return Number.isNaN(delay) ? undefined : Math.max(0, delay);
}
