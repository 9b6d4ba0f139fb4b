import type { Limits } from '../../limits.ts';
import { coverOptions } from '../../parts/options.ts';
import type { FilePart } from '../../parts/part.ts';
import type { WarningCode } from '../../parts/warnings.ts';
import type { Clues } from '../../parts/workspace.ts';
import type { UnpackContext } from '../format.ts';
import { cluesIn } from '../text/clues.ts';
import type { Mail } from './mail.ts';

/** What a mail, or one branch of it, holds below its header. */
export type MailContent = Pick<Mail, 'notes' | 'bodies' | 'attachments'>;

/** What the readers of all mail formats need of the conversion. */
export interface MailReading {
  limits: Limits;
  /** How many signed envelopes lie around what is being read. */
  envelopes: number;
  warn(code: WarningCode, message: string): void;
  formatDate(date: Date): string;
  /** For a date without a time, given as its midnight in UTC. */
  formatDay(day: Date): string;
  /** For text that names no code page. */
  clues: () => Clues;
  /** Keeps the mail's own clues, for its text and for its files. */
  addClues(clues: Clues): void;
}

export function readingOf(part: FilePart, { workspace, options }: UnpackContext): MailReading {
  const { locale, timeZone } = coverOptions(workspace.renderOptions, options);
  return {
    limits: workspace.limits,
    envelopes: 0,
    warn: (code, message) => workspace.warn(part, code, message),
    formatDate: (date) => date.toLocaleString(locale, { timeZone, dateStyle: 'medium', timeStyle: 'long' }),
    formatDay: (day) => day.toLocaleDateString(locale, { timeZone: 'UTC', dateStyle: 'long' }),
    clues: () => cluesIn(part, { workspace, options }),
    addClues(clues): void {
      if (!workspace.clues.has(part)) workspace.clues.set(part, clues);
    },
  };
}

export function joinContent(contents: Partial<MailContent>[]): MailContent {
  let bodiesBefore = 0;
  const attachments = contents.flatMap(({ bodies = [], attachments: files = [] }) => {
    const moved = files.map((file) =>
      file.afterBody === undefined ? file : { ...file, afterBody: file.afterBody + bodiesBefore },
    );
    bodiesBefore += bodies.length;
    return moved;
  });
  return {
    notes: [...new Set(contents.flatMap(({ notes = [] }) => notes))],
    bodies: contents.flatMap(({ bodies = [] }) => bodies),
    attachments,
  };
}

// Subjects can run to a paragraph, and file systems stop at 255 bytes.
const MAX_SUBJECT_IN_NAME = 80;

/** The name of an attached mail that has none. */
export function nameFromSubject(subject: string, extension: string): string {
  const letters = [...subject.replace(/[\s/\\]+/g, ' ').trim()];
  return `${letters.slice(0, MAX_SUBJECT_IN_NAME).join('') || 'message'}.${extension}`;
}
