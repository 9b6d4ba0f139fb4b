import type { AddPassage } from '../stored.ts';

export type Presence = 'optional' | 'repeatable';

/** Collects text into passages. A paragraph may stand inside another, as in a text box or a footnote. */
export class Paragraphs {
  readonly #open: string[] = [];
  readonly #depth = { optional: 0, repeatable: 0 };

  constructor(private readonly add: AddPassage) {}

  /** Answers with the function that ends it. */
  begin(): () => void {
    this.#open.push('');
    return (): void => {
      const { optional, repeatable } = this.#depth;
      this.add({ text: this.#open.pop() ?? '', optional: optional > 0, repeatable: repeatable > 0 });
    };
  }

  /** Text outside any paragraph is dropped. */
  write(text: string): void {
    if (this.#open.length > 0) this.#open[this.#open.length - 1] += text;
  }

  /** Marks the paragraphs that end before the answered function is called. */
  mark(...presences: Presence[]): () => void {
    for (const presence of presences) this.#depth[presence]++;
    return (): void => {
      for (const presence of presences) this.#depth[presence]--;
    };
  }

  /** As `mark`, and text that is written meanwhile is kept apart from the paragraph around it. */
  aside(...presences: Presence[]): () => void {
    const unmark = this.mark(...presences);
    const end = this.begin();
    return (): void => {
      end();
      unmark();
    };
  }
}
