import { setTimeout as pause } from 'node:timers/promises';

// Well below Jest's own limit, so that the failure says what was awaited.
const PATIENCE_MS = 60_000;
const POLL_MS = 20;

type Falsy = false | 0 | '' | null | undefined;

/** Polls until `check` gives something truthy, and returns that. */
export async function until<T>(check: () => T | Falsy | Promise<T | Falsy>, what = String(check)): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for: ${what}`);
    await pause(POLL_MS);
  }
}
