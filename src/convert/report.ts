// What a conversion reports to its caller.

/** One part of the input and what became of it. Pages count from 1. */
export interface Content {
  name: string;
  mediaType: string;
  size: number;
  status: 'converted' | 'embedded' | 'skipped';
  firstPage?: number;
  pages?: number;
  children: Content[];
}

export interface Warning {
  code: string;
  message: string;
  /** The names from the input down to the part, joined with `/`. */
  part?: string;
}

export interface ResultFile {
  name: string;
  mediaType: string;
  path: string;
  pages?: number;
}

export interface Converted {
  results: ResultFile[];
  /** One entry for each input, in order. */
  contents: Content[];
  warnings: Warning[];
}

export type ProgressListener = (percent: number) => void;

/** What a converter tells of its work as it goes. */
export type ConverterEvent =
  | { type: 'step'; id: string; step: string; outcome: string; milliseconds: number }
  | { type: 'engine'; engine: string; reason: string };
