// The queues to which a client may have its replies sent.
import { DocgateError } from '../errors.ts';
import type { ReplyQueue } from '../queue/outgoing.ts';

export type { ReplyQueue };

const ANY = '*';
const TEMPORARY = '@temporary';

/** Patterns of queue names, or null for no limit. */
export type ReplyQueues = string[] | null;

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

export function allows(patterns: ReplyQueues, queue: ReplyQueue): boolean {
  if (patterns === null) return true;
  if (queue.kind === 'temporary') return patterns.includes(TEMPORARY);
  return queue.kind === 'named' && patterns.some((pattern) => pattern !== TEMPORARY && matches(pattern, queue.name));
}
