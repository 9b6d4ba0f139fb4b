import { createHash } from 'node:crypto';

/** Choices that depend on the seed alone. */
export class Random {
  #draws = 0;

  constructor(private readonly seed: string) {}

  /** From `least` up to, but without, `limit`. */
  between(least: number, limit: number): number {
    const draw = createHash('sha256').update(`${this.seed}/${this.#draws++}`).digest().readUInt32BE();
    return least + (draw % (limit - least));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length)]!;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.between(0, left.length), 1));
  }
}
