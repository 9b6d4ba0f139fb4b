import { DocgateError, messageOf } from '../../../errors.ts';
import { fold } from '../job-rows.ts';

const LONGEST_PATTERN = 256;
// The time for each character of a text grows with the program.
const LARGEST_PROGRAM = 500;
const LONGEST_UNROLLED = 10_000;
const TOO_COMPLEX = 'is too complex. Use fewer or smaller repeats.';
// The letters with accents lie in short ranges.
const LONGEST_FOLDED_RANGE = 1024;
// Ignoring case costs the compiler time for each character in a range. This many allow for all of Chinese and Korean.
const MOST_IN_RANGES = 70_000;
const MOST_FOLDED = 4 * LONGEST_FOLDED_RANGE;

const ESCAPE = String.raw`\\(?:[xpP]\{[^}]*\}|x\w\w|[pP]\w|[^])`;
const MEMBER = String.raw`\[:\^?\w+:\]|${ESCAPE}|[^]`;
const TOKEN = new RegExp(
  String.raw`\\Q(?<quoted>[^]*?)(?:\\E|$)|\[(?<not>\^?)(?<members>\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*)\]|${ESCAPE}|[^]`,
  'gu',
);
const RANGE = new RegExp(`(${MEMBER})(?:-(${MEMBER}))?`, 'gu');

function literal(text: string): string {
  return [...text].map((character) => `\\x{${character.codePointAt(0)!.toString(16)}}`).join('');
}

/** The character that a token stands for, or NaN if it is syntax such as `\D`. */
function codeOf(token: string): number {
  if (token.startsWith('\\x')) return parseInt(token.replace(/[\\x{}]/g, ''), 16);
  return [...token].length === 1 ? token.codePointAt(0)! : NaN;
}

/** What the stored text has in place of a character. ASCII is left to the engine, which ignores case. */
function folded(code: number): string | undefined {
  if (!(code > 0x7f)) return undefined;
  const character = String.fromCodePoint(code);
  return fold(character) === character ? undefined : fold(character);
}

/** A class keeps its members, and gains what they fold to. */
function foldClass(not: string, members: string): string {
  const gained = new Set<string>();
  const kept = members.replace(RANGE, (range, first: string, last: string = first) => {
    const end = Math.min(codeOf(last), codeOf(first) + LONGEST_FOLDED_RANGE);
    for (let code = codeOf(first); code <= end; code++) gained.add(folded(code) ?? '');
    return range === '-' ? '\\-' : range;
  });
  const single = [...gained].filter((text) => [...text].length === 1);
  const longer = not ? [] : [...gained].filter((text) => [...text].length > 1);
  return `(?:${[`[${not}${kept}${literal(single.join(''))}]`, ...longer.map(literal)].join('|')})`;
}

/** Folds the characters that a valid pattern looks for, and leaves its syntax alone. */
function foldPattern(pattern: string): string {
  return pattern.replace(TOKEN, (token, quoted?: string, not: string = '', members?: string) => {
    if (quoted !== undefined) return literal(fold(quoted));
    if (members !== undefined) return foldClass(not, members);
    const text = folded(codeOf(token));
    return text === undefined ? token : `(?:${literal(text)})`;
  });
}

function refusal(cause: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', `The regular expression ${cause}`);
}

function rangeSizes(pattern: string): number[] {
  return [...pattern.matchAll(TOKEN)]
    .flatMap(({ groups }) => [...(groups?.members ?? '').matchAll(RANGE)])
    .map(([, first = '', last = first]) => Math.max(0, (codeOf(last) || 0) - (codeOf(first) || 0)));
}

/** No less than the pattern's length with its repeats written out, which is what the compiler does first. */
function unrolledLength(pattern: string): number {
  let length = pattern.length;
  let factor = 1;
  for (const [, group, least, most] of pattern.matchAll(/(\))?(?<!\\x)\{(\d+),?(\d*)\}/g)) {
    const count = Math.max(1, Number(most || least));
    if (group) factor *= count;
    else length += count;
  }
  return length * factor;
}

/** Compiling cannot give way, so what would take long is refused before it. */
function checkSize(pattern: string): void {
  if (pattern.length > LONGEST_PATTERN) throw refusal(`has more than ${LONGEST_PATTERN} characters. Shorten it.`);
  if (unrolledLength(pattern) > LONGEST_UNROLLED) throw refusal(TOO_COMPLEX);
  const sizes = rangeSizes(pattern);
  const sum = (most: number): number => sizes.reduce((total, size) => total + Math.min(size, most), 0);
  if (sum(Infinity) > MOST_IN_RANGES || sum(LONGEST_FOLDED_RANGE) > MOST_FOLDED) {
    throw refusal('has too wide ranges of characters. Use a class such as \\p{L}.');
  }
}

/** Gives a test for one folded text. RE2 never backtracks, so its time is linear in the text. */
export async function compilePattern(given: string): Promise<(text: string) => boolean> {
  const pattern = given.normalize('NFC');
  checkSize(pattern);
  const { RE2JS } = await import('re2js');
  const compile = (pattern: string, flags: number): InstanceType<typeof RE2JS> => {
    let compiled;
    try {
      compiled = RE2JS.compile(pattern, flags);
    } catch (error) {
      const cause = messageOf(error).replace('error parsing regexp: ', '');
      throw refusal(`is not valid: ${cause}. Use RE2's syntax, which has no look-around and no back-references.`);
    }
    if (compiled.programSize() > LARGEST_PROGRAM) throw refusal(TOO_COMPLEX);
    return compiled;
  };
  // First as it was written, so that a mistake is told in the client's own words.
  compile(pattern, 0);
  const compiled = compile(foldPattern(pattern), RE2JS.CASE_INSENSITIVE);
  return (text) => compiled.test(text);
}
