import { decodePDFRawStream, PDFArray, PDFContentStream, PDFName, PDFRawStream } from 'pdf-lib';
import type { PDFObject, PDFPage } from 'pdf-lib';

/** Strings, inline pictures, comments and names, in which a q means nothing; then the operators q and Q. */
const STATE_TOKENS = /\((?:\\[^]|[^\\()])*\)|\sID\s[^]*?\sEI(?=\s)|%.*|\/[^\s/[\]()<>]*|(?<![a-z])[qQ](?![a-zA-Z])/g;

/** A matrix for `cm`. Small scales need more digits than positions do. */
export function spellNumbers(numbers: number[]): string {
  return numbers.map((number) => Number(number.toFixed(6))).join(' ');
}

function contentRefs({ node }: PDFPage): PDFObject[] {
  const contents = node.lookup(PDFName.Contents);
  return contents instanceof PDFArray ? contents.asArray() : [node.get(PDFName.Contents) ?? []].flat();
}

/** The page's content streams, decoded and joined. Throws where one cannot be decoded. */
export function operatorsOf(page: PDFPage): Buffer {
  const decoded = contentRefs(page).map((ref): Uint8Array => {
    const stream = page.node.context.lookup(ref);
    if (stream instanceof PDFContentStream) return stream.getUnencodedContents();
    return stream instanceof PDFRawStream ? decodePDFRawStream(stream).decode() : new Uint8Array();
  });
  return Buffer.concat(decoded.flatMap((operators) => [operators, Buffer.from('\n')]));
}

function readableOperators(page: PDFPage): string {
  try {
    return operatorsOf(page).toString('latin1');
  } catch {
    // Content that cannot be decoded is taken as balanced, and stays as it is.
    return '';
  }
}

/** Careless writers restore the graphics state too often or too seldom. */
function imbalance(operators: string): { missingSaves: number; missingRestores: number } {
  let [depth, lowest] = [0, 0];
  for (const [token] of operators.matchAll(STATE_TOKENS)) {
    depth += Number(token === 'q') - Number(token === 'Q');
    lowest = Math.min(lowest, depth);
  }
  return { missingSaves: -lowest, missingRestores: depth - lowest };
}

/** Runs `before` ahead of the page's content, and `after` behind it in a graphics state that neither has changed. */
export function surroundContent(page: PDFPage, before: string, after: string): void {
  const { node } = page;
  const { context } = node;
  const refs = contentRefs(page);
  const { missingSaves, missingRestores } = imbalance(readableOperators(page));
  const head = context.stream(`q\n${before}\n${'q\n'.repeat(missingSaves)}`);
  const tail = context.stream(`\n${'Q\n'.repeat(missingRestores + 1)}${after}\n`);
  node.set(PDFName.Contents, context.obj([context.register(head), ...refs, context.register(tail)]));
}
