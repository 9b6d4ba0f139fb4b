// Says what differs, in words for a clerk. The console finds a page by the words "on page 3".
import type { Difference, Range } from './compare.ts';
import type { Printed, Stored, Words } from './texts.ts';

const MOST_SHOWN = 3;
const CONTEXT_WORDS = 4;
const MOST_WORDS = 12;
const MOST_CHARACTERS = 160;

function quoted(text: string): string {
  const characters = [...text.replace(/[\s\p{Cc}\uFFFC]+/gu, ' ').trim()];
  return `“${characters.slice(0, MOST_CHARACTERS).join('')}${characters.length > MOST_CHARACTERS ? '…' : ''}”`;
}

function excerpt(words: Words, [start, end]: Range): string {
  if (end - start <= MOST_WORDS) return quoted(words.quote(start, end));
  return `${quoted(`${words.quote(start, start + MOST_WORDS)} …`)} (${end - start} words)`;
}

/** Such as ` in “The loan is not approved”`. Nothing, where the words are long or have no neighbours in their text. */
function context(words: Words, [start, end]: Range): string {
  const [first, last] = words.range(words.indexAt(start));
  const [from, to] = [Math.max(first, start - CONTEXT_WORDS), Math.min(last, end + CONTEXT_WORDS)];
  if (end - start > MOST_WORDS || end > last || to - from === end - start) return '';
  return ` in ${quoted(words.quote(from, to))}`;
}

function liesBeyond({ page, missing }: Difference, { required }: Stored, printed: Printed): boolean {
  if (!missing) return false;
  const last = required.quote(missing[1] - 1, missing[1]).toLowerCase();
  return printed.beyond[page - 1]?.toLowerCase().includes(last) ?? false;
}

function describe(difference: Difference, stored: Stored, printed: Printed): string {
  const { page, missing, added } = difference;
  if (!missing) return added ? `on page ${page}, ${excerpt(printed, added)} is added${context(printed, added)}` : '';
  const { required, places } = stored;
  const place = places[required.indexAt(missing[0])];
  const subject = `on page ${page}, ${excerpt(required, missing)}${place ? ` (${place})` : ''}`;
  if (liesBeyond(difference, stored, printed)) return `${subject} runs over the edge of the page`;
  return `${subject} ${added ? `is printed as ${excerpt(printed, added)}` : 'is missing'}${context(required, missing)}`;
}

export function withQuotes(differences: Difference[], stored: Stored, printed: Printed): string {
  const shown = differences.slice(0, MOST_SHOWN).map((difference) => describe(difference, stored, printed));
  const rest = differences.length - shown.length;
  const more = rest > 0 ? `; and ${rest} more` : '';
  return `The PDF does not say what the file says: ${shown.join('; ')}${more}. Compare it with the original.`;
}

/** For where no text of the document may go: errors, which are logged, and exports that leave something out. */
export function withoutQuotes(differences: Difference[]): string {
  const places = differences.length === 1 ? 'in one place,' : `in ${differences.length} places, first`;
  return `The PDF does not say what the file says ${places} on page ${differences[0]?.page}.`;
}
