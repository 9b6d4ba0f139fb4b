// What a reader says of the text that a file stores. A reader shares nothing with the engine that prints the file.
import type { FormatContext } from '../formats/format.ts';
import type { FilePart } from '../parts/part.ts';

/** Stands in a passage for a number that the engine works out: a page number, or the mark of a footnote. */
export const WORKED_OUT = '\uFFFC';

/** A paragraph or a cell. Give them roughly in the order of the pages; the order itself is not checked. */
export interface Passage {
  text: string;
  /** It may rightly be absent. What must never be printed, such as hidden text, needs no passage at all. */
  optional?: boolean;
  /** It may be printed any number of times, as a header is. At least once, unless it is also optional. */
  repeatable?: boolean;
  /** Where a person finds it in the file, such as `cell B7 of Prices`. A warning names it. */
  place?: string;
  /**
   * For a value with many spellings, where `text` is not found: whether these printed words say the same. They are up
   * to eight words, numbers and signs that follow the passage before, with the punctuation between them.
   */
  accepts?: (printed: string) => boolean;
  /** With `accepts`: the likeliest other spellings, which are found wherever they are printed. */
  spellings?: () => string[];
  /** See `UNKNOWN_TEXT`. */
  unknown?: boolean;
}

/** For a file that prints text which its reader cannot know, as a chart does. Added words are then not reported. */
export const UNKNOWN_TEXT: Passage = { text: '', unknown: true };

export type AddPassage = (passage: Passage) => void;

/** Hands each passage to `add`. If it throws, the file is not proofread. */
export type StoredText = (add: AddPassage) => Promise<void> | void;

export interface Source extends FormatContext {
  part: FilePart;
  /** The part's file, or an unlocked copy of it. */
  path: string;
}

/** The `StoredText` of one format. */
export type Read = (source: Source, add: AddPassage) => Promise<void>;
