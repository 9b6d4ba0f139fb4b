import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Limits } from '../../src/convert/limits.ts';
import type { Area } from '../../src/convert/pdf/pages/area.ts';
import { folderWith } from '../convert/harness.ts';
import { built } from '../support/built.ts';
import { runOnPdf, type PdfSource } from '../support/pdf.ts';

const { Pdf } = await built<typeof import('../../src/convert/pdf/document.ts')>('convert/pdf/document.js');
const { appendPdf } = await built<typeof import('../../src/convert/pdf/merge/merge.ts')>('convert/pdf/merge/merge.js');
const { redactedCopy } =
  await built<typeof import('../../src/convert/pdf/redact/redact.ts')>('convert/pdf/redact/redact.js');

async function saved(pdf: InstanceType<typeof Pdf>): Promise<Buffer> {
  const path = join(folderWith({}), 'out.pdf');
  await pdf.save(path);
  return readFileSync(path);
}

export async function redacted(bytes: Buffer, areas: Record<number, Area[]>, maxPixels = 1e8): Promise<Buffer> {
  const byPage = new Map(Object.entries(areas).map(([index, list]) => [Number(index), list]));
  return saved(await redactedCopy(await Pdf.load(bytes), byPage, { maxPixels } as Limits));
}

export async function chosen(bytes: Buffer, pageIndices: number[]): Promise<Buffer> {
  const pdf = await Pdf.create();
  await appendPdf(pdf, await Pdf.load(bytes), pageIndices);
  return saved(pdf);
}

/** Every object and every decoded stream, with strings as text. */
export function everything(pdf: PdfSource): string {
  const json = runOnPdf(pdf, 'qpdf', (path) => ['--json', '--json-key=qpdf', '--json-stream-data=inline', path]);
  return json
    .toString()
    .replace(/"data": "([^"]*)"/g, (_, data: string) => Buffer.from(data, 'base64').toString('latin1'));
}

/** Where poppler finds each word on the first page, from the top left of what is displayed. */
export function wordBoxes(pdf: PdfSource): Record<string, Area> {
  const html = runOnPdf(pdf, 'pdftotext', (path) => ['-bbox', '-cropbox', '-l', '1', path, '-']).toString();
  const words = [...html.matchAll(/xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.+?)</g)];
  return Object.fromEntries(
    words.map((word) => {
      const [x, y, right, bottom] = word.slice(1, 5).map(Number) as [number, number, number, number];
      return [word[5]!, { x, y, width: right - x, height: bottom - y }];
    }),
  );
}

/** The first page in grey, a pixel to the point. */
export function shown(pdf: PdfSource, { x, y, width, height }: Area): number[] {
  const [w, h] = [Math.floor(width) - 2, Math.floor(height) - 2];
  const args = `-gray -cropbox -r 72 -l 1 -x ${Math.ceil(x) + 1} -y ${Math.ceil(y) + 1} -W ${w} -H ${h}`.split(' ');
  return [...runOnPdf(pdf, 'pdftoppm', (path) => [...args, path]).subarray(-w * h)];
}

/** The pictures as they are stored, whatever is drawn over them. */
export function storedPictures(pdf: PdfSource): string[] {
  const folder = folderWith({});
  runOnPdf(pdf, 'pdfimages', (path) => ['-png', path, join(folder, 'picture')]);
  return readdirSync(folder).map((name) => join(folder, name));
}

export function recognised(picture: string): string {
  const env = { ...process.env, OMP_THREAD_LIMIT: '1' };
  return execFileSync('tesseract', [picture, '-', '--psm', '6'], { stdio: 'pipe', env }).toString();
}
