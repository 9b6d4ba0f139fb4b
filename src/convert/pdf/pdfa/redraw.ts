// Only what a page draws is ever replaced. The page itself stays, and with it its links, bookmarks and turn.
import { deflateSync } from 'node:zlib';
import type { PDFDict, PDFDocument, PDFObject, PDFPage } from 'pdf-lib';
import { Pdf } from '../document.ts';
import { appendItems, dictAt, key, textAt } from '../file/objects.ts';
import { drawingOf } from '../file/operations.ts';
import { bytesOf, dictOf, reachable, remove } from '../file/walk.ts';
import { addPages } from '../merge/add-pages.ts';
import { Copier } from '../merge/copier.ts';
import { mergeForm } from '../merge/forms.ts';
import { mergeLayers } from '../merge/layers.ts';
import { linesOf } from '../typeset/line-breaks.ts';
import { operands, type Pen } from '../typeset/pen.ts';

// Small, so that the lines of a full page neither wrap nor overlap.
const HIDDEN_TEXT_SIZE = 6;

/** A page that breaks a rule. */
export interface FaultyPage {
  index: number;
  page: PDFPage;
  faults: string[];
  /** Those that break one, and are to be drawn into the page. */
  annotations: PDFDict[];
}

interface Pixels {
  width: number;
  height: number;
  channels: number;
  data: Uint8Array;
}

function boxOf(page: PDFPage): { x: number; y: number; width: number; height: number } {
  const { x, y, width, height } = page.getMediaBox();
  const corner = { x: Math.min(x, x + width), y: Math.min(y, y + height) };
  return { ...corner, width: Math.abs(width), height: Math.abs(height) };
}

/** These pages alone, unturned and uncropped, so that what an engine makes of them fits back in. */
export async function excerpt({ document }: Pdf, pages: FaultyPage[]): Promise<Pdf> {
  const pdf = await Pdf.create();
  const target = pdf.edit();
  const copier = new Copier(document, target, new Map());
  const refs = pages.map(({ page, annotations }) => {
    const copy = copier.copyPage(page.node);
    remove(copy, 'Rotate', 'CropBox', 'TrimBox', 'BleedBox', 'ArtBox', 'UserUnit');
    appendItems(
      copy,
      'Annots',
      annotations.map((annotation) => copier.refer(annotation)),
    );
    return target.context.register(copy);
  });
  addPages(target, refs);
  const drawn = pages.flatMap(({ annotations }) => annotations);
  mergeForm(target, document, drawn, copier);
  dictAt(target.catalog, 'AcroForm')?.set(key('NeedAppearances'), target.context.obj(true));
  mergeLayers(target, document, copier);
  return pdf;
}

function setDrawing({ node }: PDFPage, operators: Buffer, resources: PDFObject | undefined): void {
  const { context } = node;
  node.set(key('Contents'), context.register(context.stream(deflateSync(operators), { Filter: 'FlateDecode' })));
  node.set(key('Resources'), resources ?? context.obj({}));
  remove(node, 'Group');
}

/** Has `page` draw what `source` does, a page of the copier's source. */
export function takeDrawing(page: PDFPage, source: PDFPage, copier: Copier): void {
  const to = boxOf(page);
  const from = boxOf(source);
  const pieces = [
    `q 1 0 0 1 ${operands(to.x - from.x, to.y - from.y)} cm`,
    ...drawingOf(source.node).map(bytesOf),
    'Q',
  ];
  const operators = Buffer.concat(pieces.flatMap((piece) => [Buffer.from(piece), Buffer.from('\n')]));
  const resources = source.node.Resources();
  const group = dictAt(source.node, 'Group');
  setDrawing(page, operators, resources && copier.copy(resources));
  if (group) page.node.set(key('Group'), copier.copy(group));
}

/** Has the page draw nothing but this text, from top to bottom. */
export function writeOnly(page: PDFPage, text: string, pen: Pen): void {
  const { x, y, width, height } = boxOf(page);
  const lines = text.trim() ? [...linesOf({ text, size: HIDDEN_TEXT_SIZE }, width)] : [];
  const step = height / (lines.length + 1);
  setDrawing(page, Buffer.alloc(0), undefined);
  const operators = lines.map((line, index) => pen.write(page, line, x, y + height - (index + 1) * step));
  setDrawing(page, Buffer.from(operators.join('')), page.node.Resources());
}

/** Covers the whole page with a picture. Text below it can still be found and selected. */
export function coverWith(page: PDFPage, { width, height, channels, data }: Pixels): void {
  const { context } = page.node;
  const picture = context.stream(deflateSync(data, { level: 3 }), {
    Type: 'XObject',
    Subtype: 'Image',
    Width: width,
    Height: height,
    BitsPerComponent: 8,
    ColorSpace: channels === 1 ? 'DeviceGray' : 'DeviceRGB',
    Filter: 'FlateDecode',
  });
  const resources = dictAt(page.node, 'Resources')?.clone() ?? context.obj({});
  resources.set(key('XObject'), dictAt(resources, 'XObject')?.clone() ?? context.obj({}));
  dictAt(resources, 'XObject')?.set(key('PagePicture'), context.register(picture));
  const box = boxOf(page);
  const drawing = `q ${operands(box.width, 0, 0, box.height, box.x, box.y)} cm /PagePicture Do Q`;
  setDrawing(page, Buffer.concat([...drawingOf(page.node).map(bytesOf), Buffer.from(drawing)]), resources);
}

/** Ghostscript turns all colours into RGB, but leaves a transparency group blending them in CMYK. */
export function blendInRgb({ context, catalog }: PDFDocument): void {
  for (const object of reachable(context, [catalog])) {
    const group = dictAt(dictOf(object), 'Group');
    if (textAt(group, 'CS') === 'DeviceCMYK') group?.set(key('CS'), key('DeviceRGB'));
  }
}
