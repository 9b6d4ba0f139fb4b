import { BoundedMap } from '../../bounded-map.ts';
import { pause } from '../../timing.ts';

const SHORTEST_PAUSE = 250;
const LONGEST_PAUSE = 10_000;
// Each try stores the document anew, so a large one is tried less often.
const PAUSE_PER_TRY = 4;
const HELD_FOR = 1000;
const CLIENTS_KEPT = 10_000;

/** Spaces out the tries of each client that is at a limit. */
export class Pace {
  readonly #nextTry = new BoundedMap<string, number>(CLIENTS_KEPT);

  /** Whether requests of the client are waiting for room, so that a new one belongs behind them. */
  isHeld(client: string): boolean {
    return Date.now() < (this.#nextTry.get(client) ?? 0) + HELD_FOR;
  }

  /** Waits for the client's next turn, after a refused try that took `tryTook` milliseconds. */
  async wait(client: string, tryTook: number, signal: AbortSignal): Promise<void> {
    const gap = Math.min(Math.max(SHORTEST_PAUSE, tryTook * PAUSE_PER_TRY), LONGEST_PAUSE);
    const turn = Math.max(Date.now(), this.#nextTry.get(client) ?? 0) + gap;
    this.#nextTry.set(client, turn);
    await pause(turn - Date.now(), signal);
  }
}
