import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Size } from '../pdf/pages/paper.ts';
import { runProgram } from './run-program.ts';

const ALWAYS = [
  ...['-q', '-dSAFER', '-dBATCH', '-dNOPAUSE', '-sDEVICE=pdfwrite'],
  // Left to itself, it codes pictures as JPEG.
  ...['Color', 'Gray'].flatMap((kind) => [`-dAutoFilter${kind}Images=false`, `-d${kind}ImageFilter=/FlateEncode`]),
];

const REWRITING = [
  '-dAutoRotatePages=/None',
  ...['-sColorConversionStrategy=RGB', '-dPDFACompatibilityPolicy=1'],
  // Annotations are drawn into the page, as a screen shows them.
  ...['-dPreserveAnnots=false', '-dPrinted=false', '-dNO_PDFMARK_OUTLINES'],
];

// What a PostScript program may take, in kilobytes.
const MOST_MEMORY = 1024 * 1024;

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
    ...REWRITING,
    `-dPDFA=${part}`,
    // For part 1 it would turn a page that merely declares a transparency group into a picture.
    ...(part === '1' || textOnly ? ['-dNOTRANSPARENCY'] : []),
    ...(textOnly ? ['-dFILTERIMAGE', '-dFILTERVECTOR'] : []),
    `-sOutputFile=${output.replaceAll('%', '%%')}`,
    input,
  ];
  const { code } = await runProgram('ghostscript', args, { timeout, input, cwd: dirname(output) });
  return code === 0 ? readFile(output).catch(() => undefined) : undefined;
}

export interface PostScriptRun {
  input: string;
  /** Empty, and of this run alone: it is the one place where the program may write. */
  folder: string;
  /** For a program that asks for none. */
  paper: Size;
  lastPage: number;
  timeout: number;
}

/** Gives the pages that a PostScript program prints, or the name of the error that stopped it. */
export async function runPostScript(run: PostScriptRun): Promise<{ pdf: Buffer } | { error: string }> {
  const { input, folder, paper, lastPage, timeout } = run;
  const args = [
    ...ALWAYS,
    ...['-dEPSCrop', '-dAutoRotatePages=/None', `-K${MOST_MEMORY}`, `-dLastPage=${lastPage}`],
    ...[`-dDEVICEWIDTHPOINTS=${paper[0]}`, `-dDEVICEHEIGHTPOINTS=${paper[1]}`],
    // The program may print without end, and of this channel only the last lines are kept.
    '-sstdout=%stderr',
    ...['-sOutputFile=pages.pdf', '-f', resolve(input)],
  ];
  const { code, stderr } = await runProgram('ghostscript', args, {
    timeout,
    input: resolve(input),
    cwd: resolve(folder),
  });
  const pdf = code === 0 ? await readFile(join(folder, 'pages.pdf')).catch(() => undefined) : undefined;
  return pdf ? { pdf } : { error: /Error: \/(\w{1,40})/.exec(stderr)?.[1] ?? 'unknown' };
}
