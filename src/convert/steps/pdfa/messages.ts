import { DocgateError } from '../../../errors.ts';
import type { Note } from '../../parts/warnings.ts';
import type { Level } from '../../pdf/pdfa/level.ts';

// Enough to find the trouble, in a message that stays readable.
const MOST_NAMED = 10;

export function listed(items: (string | number)[]): string {
  const distinct = [...new Set(items)];
  const rest = distinct.length - MOST_NAMED;
  return distinct.slice(0, MOST_NAMED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export function refusal(level: Level, faults: string, wayOut: string): DocgateError {
  return new DocgateError('UNSUPPORTED_FORMAT', `It cannot become PDF/A-${level}, because it has ${faults}. ${wayOut}`);
}

export function lost(level: Level, what: string): Note {
  return { code: 'PDF_FEATURES_LOST', message: `For PDF/A-${level}, its ${what} were removed.` };
}
