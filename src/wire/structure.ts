import { DocgateError } from '../errors.ts';

// As for XML. Our requests are three deep.
const DEEPEST = 32;
// Ten times what 5,000 inputs need. Parsed, each value takes many times the memory of its text.
const MOST_VALUES = 200_000;

function checkCount(count: number): void {
  if (count <= MOST_VALUES) return;
  throw new DocgateError(
    'LIMIT_EXCEEDED',
    `The body has more than ${MOST_VALUES} values or tags. Send fewer inputs at a time.`,
  );
}

/** The position after the quote that closes a JSON string. */
function afterString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return text.length;
}

/** Refuses JSON that nests too deep or has too many values, before any of it is built. */
export function checkJsonStructure(text: string): void {
  const marks = /["[\]{},]/g;
  let depth = 0;
  let values = 0;
  for (let mark = marks.exec(text)?.[0]; mark; mark = marks.exec(text)?.[0]) {
    if (mark === '"') marks.lastIndex = afterString(text, marks.lastIndex);
    else if (mark === ']' || mark === '}') depth--;
    else if (mark === ',') checkCount(++values);
    else if (++depth > DEEPEST) {
      throw new DocgateError('LIMIT_EXCEEDED', `The JSON nests deeper than ${DEEPEST} levels. Follow the schema.`);
    }
  }
}

/** Refuses XML with too many tags and attributes. Its reader minds the depth. */
export function checkXmlStructure(text: string): void {
  const marks = /<|=\s*["']/g;
  for (let count = 1; marks.test(text); count++) checkCount(count);
}
