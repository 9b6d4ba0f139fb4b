import type { EngineNews } from '../convert/engines/engine-news.ts';
import { ENGINES, findProgram, type EngineName } from '../convert/engines/programs.ts';
import type { EngineReport } from '../store/worker-store.ts';

interface Holder {
  alive: boolean;
}

class Tally {
  starts = 0;
  failures = 0;
  failing = false;
  /** The converters that keep the engine warm. */
  readonly holders = new Set<Holder>();
}

function stateOf(name: EngineName, { failing, holders }: Tally): EngineReport['state'] {
  if (!findProgram(name)) return 'missing';
  if (failing) return 'failing';
  return holders.size > 0 ? 'running' : 'idle';
}

/** Sums up what the converters of one process tell of their engines. */
export class EngineHealth {
  readonly #tallies = new Map((Object.keys(ENGINES) as EngineName[]).map((name) => [name, new Tally()]));

  hear(converter: Holder, engine: EngineName, news: EngineNews): void {
    const tally = this.#tallies.get(engine);
    if (!tally) return;
    if (news === 'starting') {
      tally.starts++;
      return;
    }
    tally.failing = news === 'failed';
    if (news === 'warm') tally.holders.add(converter);
    if (news !== 'failed') return;
    tally.failures++;
    tally.holders.delete(converter);
  }

  report(): EngineReport[] {
    return [...this.#tallies].map(([name, tally]) => {
      const { starts, failures, holders } = tally;
      for (const holder of holders) if (!holder.alive) holders.delete(holder);
      return { name, state: stateOf(name, tally), starts, failures, package: ENGINES[name].packages };
    });
  }
}
