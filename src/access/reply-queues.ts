// The queues to which a client may have its replies sent.
import { DocgateError } from '../errors.ts';

const ANY = '*';
const TEMPORARY = '@temporary';

/** Patterns of queue names, or null for no limit. */
export type ReplyQueues = string[] | null;

/** A queue that a reply would reach. The name of a temporary one is the broker's choice, and tells nothing. */
export interface ReplyQueue {
  name: string;
  isTemporary: boolean;
}

/** Reads patterns with commas between them. The empty text allows no queue at all. */
export function parseReplyQueues(text: string): ReplyQueues {
  const patterns = text
    .split(',')
    .map((pattern) => pattern.trim())
    .filter((pattern) => pattern !== '');
  for (const pattern of patterns) {
    if (pattern === TEMPORARY || !/^@|^\/queue\/|[\s>]/.test(pattern)) continue;
    throw new DocgateError(
      'INVALID_REQUEST',
      `"${pattern}" is no pattern of reply queues. Give plain names, in which * stands for any text, or ${TEMPORARY}, with commas between them.`,
    );
  }
  return patterns.includes(ANY) ? null : [...new Set(patterns)];
}

/** Without a regular expression, which a pattern with many stars would make slow. */
function matches(pattern: string, name: string): boolean {
  const [first = '', ...middle] = pattern.split(ANY);
  const last = middle.pop();
  if (last === undefined) return name === pattern;
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const piece of middle) {
    const found = name.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return name.slice(position).endsWith(last);
}

export function allows(patterns: ReplyQueues, { name, isTemporary }: ReplyQueue): boolean {
  if (patterns === null) return true;
  if (isTemporary) return patterns.includes(TEMPORARY);
  return patterns.some((pattern) => pattern !== TEMPORARY && matches(pattern, name));
}
