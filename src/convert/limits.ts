import { DocgateError } from '../errors.ts';

export interface Limits {
  maxUnpacked: number;
  maxParts: number;
  maxDepth: number;
  maxPages: number;
  maxPixels: number;
  /** Milliseconds that an engine may take over one part. */
  engineTimeout: number;
}

type Counted = Exclude<keyof Limits, 'engineTimeout'>;

const WORDING: Record<Counted, [unit: string, setting: string]> = {
  maxUnpacked: ['bytes unpacked', 'DOCGATE_MAX_UNPACKED'],
  maxParts: ['parts', 'DOCGATE_MAX_PARTS'],
  maxDepth: ['levels of nesting', 'DOCGATE_MAX_DEPTH'],
  maxPages: ['pages', 'DOCGATE_MAX_PAGES'],
  maxPixels: ['pixels in one picture', 'DOCGATE_MAX_PIXELS'],
};

/** A broken limit fails the job, so whatever tolerates damage must let it through. */
export function rethrowLimit(error: unknown): void {
  if (error instanceof DocgateError && error.code === 'LIMIT_EXCEEDED') throw error;
}

export function checkLimit(limits: Limits, limit: Counted, amount: number): void {
  if (amount <= limits[limit]) return;
  const [unit, setting] = WORDING[limit];
  throw new DocgateError(
    'LIMIT_EXCEEDED',
    `The limit of ${limits[limit]} ${unit} is exceeded. Send less, or raise ${setting}.`,
  );
}
