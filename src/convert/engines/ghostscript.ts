import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { runProgram } from './run-program.ts';

const ALWAYS = [
  ...['-q', '-dSAFER', '-dBATCH', '-dNOPAUSE', '-sDEVICE=pdfwrite', '-dAutoRotatePages=/None'],
  ...['-sColorConversionStrategy=RGB', '-dPDFACompatibilityPolicy=1'],
  // Annotations are drawn into the page, as a screen shows them.
  ...['-dPreserveAnnots=false', '-dPrinted=false', '-dNO_PDFMARK_OUTLINES'],
  // Left to itself, it codes pictures as JPEG.
  ...['Color', 'Gray'].flatMap((kind) => [`-dAutoFilter${kind}Images=false`, `-d${kind}ImageFilter=/FlateEncode`]),
];

export interface Rewrite {
  input: string;
  output: string;
  /** The part of PDF/A to aim at. Ghostscript can miss it without failing, so check what comes out. */
  part: string;
  textOnly: boolean;
  timeout: number;
}

/** Draws a PDF anew, with its fonts embedded and its colours in RGB. Undefined if Ghostscript gives up. */
export async function rewritePdf({ input, output, part, textOnly, timeout }: Rewrite): Promise<Buffer | undefined> {
  const args = [
    ...ALWAYS,
    `-dPDFA=${part}`,
    // For part 1 it would turn a page that merely declares a transparency group into a picture.
    ...(part === '1' || textOnly ? ['-dNOTRANSPARENCY'] : []),
    ...(textOnly ? ['-dFILTERIMAGE', '-dFILTERVECTOR'] : []),
    `-sOutputFile=${output.replaceAll('%', '%%')}`,
    input,
  ];
  const { code } = await runProgram('ghostscript', args, { timeout, cwd: dirname(output) });
  return code === 0 ? readFile(output).catch(() => undefined) : undefined;
}
