import { within } from '../../timing.ts';

/** Lets work through in the order of arrival. Only work of the same group is inside together. */
export class Gate {
  readonly #line: { group: unknown; enter: () => void }[] = [];
  #group: unknown;
  #inside = 0;

  /** Work that takes longer than `longest` milliseconds goes on, but no longer keeps others out. */
  async pass<T>(group: unknown, longest: number, work: () => Promise<T>): Promise<T> {
    await new Promise<void>((enter) => {
      this.#line.push({ group, enter });
      this.#admit();
    });
    const running = work();
    try {
      await within(longest, running);
    } finally {
      this.#inside--;
      this.#admit();
    }
    return running;
  }

  #admit(): void {
    for (let next = this.#line[0]; next; next = this.#line[0]) {
      if (this.#inside > 0 && next.group !== this.#group) return;
      this.#line.shift();
      this.#group = next.group;
      this.#inside++;
      next.enter();
    }
  }
}
