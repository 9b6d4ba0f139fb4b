// The two sides of a comparison, each as one row of words.
import type { PageText } from '../pdf/render/page-texts.ts';
import { WORKED_OUT, type Passage } from './stored.ts';
import { plain, wordsIn, type Dictionary } from './words.ts';

// A search near the end of a page goes back and forth between it and the next.
const MOST_LOOKED_UP = 8;

/** Texts in a row. Only the numbers of their words are kept; where a word stands is looked up when it is needed. */
export class Words {
  readonly ids: number[] = [];
  readonly texts: string[] = [];
  /** For each text, the position of its first word. */
  readonly starts: number[] = [];
  /** The positions of words that follow, and that precede, a number that the engine works out. */
  readonly afterWorkedOut = new Set<number>();
  readonly beforeWorkedOut = new Set<number>();
  readonly #lookedUp = new Map<number, RegExpExecArray[]>();

  constructor(readonly dictionary: Dictionary) {}

  add(given: string): void {
    const text = plain(given);
    this.texts.push(text);
    this.starts.push(this.ids.length);
    for (const [word] of wordsIn(text)) {
      if (word === WORKED_OUT) {
        this.beforeWorkedOut.add(this.ids.length - 1);
        this.afterWorkedOut.add(this.ids.length);
      } else this.ids.push(this.dictionary.idOf(word));
    }
  }

  spelling(position: number): string {
    return this.dictionary.spelling(this.ids[position]);
  }

  /** The position of a text's first word, and the one after its last. */
  range(index: number): [start: number, end: number] {
    return [this.starts[index] ?? 0, this.starts[index + 1] ?? this.ids.length];
  }

  /** Which text has the word at this position. */
  indexAt(position: number): number {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.starts[middle] ?? 0) <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The words from `start` to before `end` as they are written, with what is between them. */
  quote(start: number, end: number): string {
    const index = this.indexAt(start);
    const stop = Math.min(end, this.range(index)[1]);
    const text = this.texts[index]?.slice(this.#span(start)[0], this.#span(stop - 1)[1]) ?? '';
    return stop < end && stop > start ? `${text} ${this.quote(stop, end)}` : text;
  }

  startsLine(position: number): boolean {
    const [start] = this.range(this.indexAt(position));
    return position === start || this.quote(position - 1, position + 1).includes('\n');
  }

  #span(position: number): [from: number, to: number] {
    const index = this.indexAt(position);
    let words = this.#lookedUp.get(index);
    if (!words) {
      words = [...wordsIn(this.texts[index] ?? '')].filter(([word]) => word !== WORKED_OUT);
      if (this.#lookedUp.size >= MOST_LOOKED_UP) this.#lookedUp.clear();
      this.#lookedUp.set(index, words);
    }
    const word = words[position - this.range(index)[0]];
    return word ? [word.index, word.index + word[0].length] : [0, 0];
  }
}

/** A file's passages, sorted by how often they must and may be printed. */
export class Stored {
  readonly required: Words;
  readonly optional: Words;
  readonly repeatable: Words;
  /** Of the required passages, by their index. */
  readonly places: (string | undefined)[] = [];
  readonly accepts = new Map<number, (printed: string) => boolean>();
  readonly spellings = new Map<number, () => string[]>();
  hasUnknownText = false;
  readonly #repeated = new Set<string>();

  constructor(dictionary: Dictionary) {
    this.required = new Words(dictionary);
    this.optional = new Words(dictionary);
    this.repeatable = new Words(dictionary);
  }

  add({ text, optional, repeatable, place, accepts, spellings, unknown }: Passage): void {
    if (unknown) this.hasUnknownText = true;
    if (text.trim() === '') return;
    if (repeatable && !this.#repeated.has(text)) {
      this.#repeated.add(text);
      this.repeatable.add(text);
    }
    if (optional) {
      if (!repeatable) this.optional.add(text);
      return;
    }
    if (accepts) this.accepts.set(this.places.length, accepts);
    if (spellings) this.spellings.set(this.places.length, spellings);
    this.places.push(place);
    this.required.add(text);
  }
}

/** Each page is one text. */
export class Printed extends Words {
  /** What lies beyond the edges of each page. */
  readonly beyond: string[] = [];

  addPage({ text, beyond }: PageText): void {
    this.add(text.replaceAll(WORKED_OUT, ' '));
    this.beyond.push(plain(beyond));
  }
}
