// The codes of warnings, and their wording. A test holds docs/warnings.md to these lists.
import type { Warning } from '../report.ts';
import { whereaboutsOf, type LeftOutReason, type Whereabouts } from './fate.ts';
import { fullName, type FilePart } from './part.ts';

/** A part that cannot be converted is warned of under the error code that it would have had as an input. */
export const FAULT_CODES = [
  'UNSUPPORTED_FORMAT',
  'CORRUPT_INPUT',
  'PASSWORD_REQUIRED',
  'ENGINE_MISSING',
  'TIMEOUT',
  'INTERNAL',
] as const;

export const WARNING_CODES = [
  'PDF_REPAIRED',
  'SIGNATURE_VOIDED',
  'PDF_FEATURES_LOST',
  'ENCODING_GUESSED',
  'ENCODING_DAMAGED',
  'MISSING_GLYPHS',
  'SHOWN_AS_TEXT',
  'CALENDAR_ATTACHMENT',
  'REMOTE_CONTENT_BLOCKED',
  'PICTURE_UNREADABLE',
  'HTML_AS_TEXT',
  'MAIL_ENCRYPTED',
  'MAIL_INCOMPLETE',
  'MAIL_CONTENT_OMITTED',
  'ATTACHMENT_MISSING',
  'HIDDEN_CONTENT',
  'CONTENT_NOT_PRINTED',
  'EMBEDDED_OBJECT',
  'PICTURE_DAMAGED',
  'ANIMATION_DROPPED',
  'COVER_DROPPED',
  'STEP_FAILED',
  'NO_TEXT',
  'ATTACHMENT_SEPARATED',
  'PDFA_REWRITTEN',
  'PDFA_RASTERIZED',
  'PDFA_VOIDED',
  'PAGE_NUMBERS_STALE',
  'PAGES_DROPPED',
  'REDACTED',
  'ATTACHMENT_LEFT_OUT',
  'WRONG_PAGE_COUNT',
  'NOT_ENCRYPTED',
  'SCRIPTS_NOT_RUN',
  'TEXT_DIFFERS',
  'TRACKED_CHANGES',
  'OCR_UNCERTAIN',
  'BLANK_PAGES_DROPPED',
  'TAGS_LOST',
] as const;

export const ALL_WARNING_CODES = [...WARNING_CODES, ...FAULT_CODES] as const;

export type WarningCode = (typeof ALL_WARNING_CODES)[number];

/** A warning while its job runs. Later steps may still move the files that it speaks of, so it has no final words yet. */
export interface Note {
  code: WarningCode;
  message: string;
  part?: FilePart;
  /** For a message that quotes the document: the same without the quotations. */
  unquoted?: string;
  /** Adds a sentence on where the bytes of that part have ended up. `subject` opens it. */
  original?: { part: FilePart; subject: string };
}

const LEFT_OUT: Partial<Record<LeftOutReason, string>> = {
  notExported: 'is not in the export',
  notMerged: 'is in no result, because the template has no merge step',
  resultCannotEmbed: 'is in no result, because the result cannot hold files. PDF and PDF/A-3b can',
};

function whereaboutsText(whereabouts: Whereabouts | undefined): string {
  if (whereabouts?.kind === 'embedded') return 'is embedded in the PDF unchanged';
  if (whereabouts?.kind === 'extraResult') return 'is an extra result, unchanged';
  return (whereabouts && LEFT_OUT[whereabouts.reason]) ?? 'is in no result';
}

export function toWarning({ code, message, part, original }: Note): Warning {
  const ending = original && `${original.subject} ${whereaboutsText(whereaboutsOf(original.part.fate))}.`;
  const text = [message, ending].filter(Boolean).join(' ');
  return part ? { code, message: text, part: fullName(part) } : { code, message: text };
}
