import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A PDF's path, or its bytes. */
export type PdfSource = string | Uint8Array;

/** Runs a tool that is given the PDF as a file. Throws if the tool fails. */
export function runOnPdf(pdf: PdfSource, command: string, args: (path: string) => string[]): Buffer {
  if (typeof pdf === 'string') return execFileSync(command, args(pdf), { maxBuffer: 1 << 28, stdio: 'pipe' });
  const folder = mkdtempSync(join(tmpdir(), 'docgate-pdf-'));
  try {
    writeFileSync(join(folder, 'in.pdf'), pdf);
    return runOnPdf(join(folder, 'in.pdf'), command, args);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Throws if qpdf has any error or warning about the file. */
export function checkPdf(pdf: PdfSource): void {
  runOnPdf(pdf, 'qpdf', (path) => ['--check', path]);
}

export function pdfText(pdf: PdfSource): string {
  return runOnPdf(pdf, 'pdftotext', (path) => ['-layout', path, '-']).toString();
}

export function pdfPageTexts(pdf: PdfSource): string[] {
  return pdfText(pdf).split('\f').slice(0, -1);
}

/** Width and height of each page, in whole points. */
export function pdfPageSizes(pdf: PdfSource): number[][] {
  const info = runOnPdf(pdf, 'pdfinfo', (path) => ['-l', '100000', path]).toString();
  return [...info.matchAll(/^Page +\d+ size: +(\S+) x (\S+)/gm)].map((size) =>
    size.slice(1).map(Number).map(Math.round),
  );
}

export function pdfPageCount(pdf: PdfSource): number {
  return pdfPageSizes(pdf).length;
}

export interface PdfBookmark {
  title: string;
  page: number;
  children: PdfBookmark[];
}

interface Outline {
  title: string;
  destpageposfrom1: number;
  kids: Outline[];
}

export function pdfBookmarks(pdf: PdfSource): PdfBookmark[] {
  const json = runOnPdf(pdf, 'qpdf', (path) => ['--json', '--json-key=outlines', path]).toString();
  const read = (outlines: Outline[]): PdfBookmark[] =>
    outlines.map(({ title, destpageposfrom1, kids }) => ({ title, page: destpageposfrom1, children: read(kids) }));
  return read((JSON.parse(json) as { outlines: Outline[] }).outlines);
}

export function pdfAttachment(pdf: PdfSource, name: string): Buffer {
  return runOnPdf(pdf, 'qpdf', (path) => [`--show-attachment=${name}`, path]);
}

const COLOURS = ['black', 'blue', 'green', 'cyan', 'red', 'magenta', 'yellow', 'white'];

/** The colour in the middle of each quarter of a page: top left, top right, bottom left, bottom right. */
export function pdfQuarterColours(pdf: PdfSource, page = 1): string[] {
  const edge = 40;
  const args = `-f ${page} -l ${page} -scale-to-x ${edge} -scale-to-y ${edge}`.split(' ');
  const pixels = runOnPdf(pdf, 'pdftoppm', (path) => [...args, path]).subarray(-edge * edge * 3);
  return [0, 1, 2, 3].map((quarter) => {
    const at = 3 * ((quarter < 2 ? 10 : 30) * edge + (quarter % 2 ? 30 : 10));
    return COLOURS[[...pixels.subarray(at, at + 3)].reduce((bits, value) => 2 * bits + Number(value > 127), 0)]!;
  });
}
