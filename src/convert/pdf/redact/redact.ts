// Nothing is cut out of a page: it is replaced by a picture of itself, so what the picture does not show is gone.
import type { PDFDict, PDFPage, PDFRef } from 'pdf-lib';
import { DocgateError } from '../../../errors.ts';
import type { Limits } from '../../limits.ts';
import { Pdf } from '../document.ts';
import { appendItems, dictAt, dictsAt, itemsAt, key, numberAt } from '../file/objects.ts';
import { spellNumbers } from '../file/page-content.ts';
import { remove } from '../file/walk.ts';
import { appendPdf } from '../merge/merge.ts';
import type { Area } from '../pages/area.ts';
import { compose, overlap, transformBox, viewOf, type Box } from '../pages/geometry.ts';
import { spellPageRanges } from '../pages/page-ranges.ts';
import { TextLayer } from '../pages/text-layer.ts';
import { withRenderer } from '../render/renderer.ts';
import { dropTags } from '../tags/drop.ts';
import { condemnAnnotations, remainsOf } from './annotations.ts';
import { inUserSpace, toPixels } from './boxes.ts';
import { blackOut, dpiFor, embedPixels } from './pixels.ts';
import { unsafePages } from './sharing.ts';
import { featuresStripped, strip } from './strip.ts';
import { linesIn, wordsOf } from './words.ts';

/** An area that covers nothing is a mistake, which would send out what it was meant to hide. */
function locate(pages: PDFPage[], areas: Map<number, Area[]>): Map<PDFPage, Box[]> {
  const located = new Map<PDFPage, Box[]>();
  for (const [index, list] of areas) {
    if (list.length === 0) continue;
    const page = pages[index];
    const boxes = page ? list.map((area) => inUserSpace(area, viewOf(page))) : [];
    if (!page || boxes.some((box) => !overlap(box, viewOf(page).box))) {
      const cause = page ? 'covers nothing of that page' : `is past the document's ${pages.length} pages`;
      throw new DocgateError('INVALID_REQUEST', `A redaction at page index ${index} ${cause}. Move or remove it.`);
    }
    located.set(page, boxes);
  }
  return located;
}

/** Spells out the page's view, so that the renderer cannot read odd boxes in another way. */
function fixView(page: PDFPage): void {
  const { box, rotation } = viewOf(page);
  const { node } = page;
  for (const name of ['MediaBox', 'CropBox']) node.set(key(name), node.context.obj(box));
  node.set(key('Rotate'), node.context.obj(rotation));
}

/** Leaves the page its place and its view, so that links to it still hold, and nothing else. */
function replaceWith(page: PDFPage, picture: PDFRef): void {
  const { node } = page;
  const { context } = node;
  const { width, height, matrix, box, rotation } = viewOf(page);
  const drawing = `q ${spellNumbers(compose([width, 0, 0, height, 0, 0], matrix))} cm /Picture Do Q`;
  const fresh = context.obj({
    Type: 'Page',
    Parent: node.get(key('Parent')),
    MediaBox: box,
    Rotate: rotation,
    UserUnit: numberAt(node, 'UserUnit'),
    Resources: { XObject: { Picture: picture } },
    Contents: [context.register(context.stream(drawing))],
  });
  for (const name of node.keys()) node.delete(name);
  for (const [name, value] of fresh.entries()) node.set(name, value);
}

async function rasterise(pdf: Pdf, areas: Map<PDFPage, Box[]>, condemned: Set<PDFDict>, limits: Limits): Promise<void> {
  const document = pdf.edit();
  const { catalog, context } = document;
  const withLayers = itemsAt(dictAt(dictAt(catalog, 'OCProperties'), 'D'), 'OFF').length === 0;
  const layer = new TextLayer(document);
  for (const page of areas.keys()) fixView(page);
  await withRenderer(pdf, limits, async (renderer) => {
    for (const [index, page] of document.getPages().entries()) {
      const boxes = areas.get(page);
      if (!boxes) continue;
      const view = viewOf(page);
      const picture = renderer.render(index, { dpi: dpiFor(view, limits) });
      const matrix = toPixels(view, picture);
      const canvas = { picture, matrix, areas: boxes.map((box) => transformBox(matrix, box)) };
      const { texts, annotations } = remainsOf(page, condemned);
      const lines = [
        ...wordsOf(renderer.characters(index, { withLayers }), canvas),
        ...texts.flatMap(({ text, rectangle }) => linesIn(text, rectangle, canvas)),
      ];
      for (const area of canvas.areas) blackOut(picture, area);
      replaceWith(page, await embedPixels(context, picture));
      layer.add(page, lines, picture);
      appendItems(
        page.node,
        'Annots',
        annotations.map((annotation) => context.register(annotation)),
      );
    }
  });
  layer.finish();
}

/**
 * The same pages, with nothing left of what lay beneath the areas, which are given by page index. It has no embedded
 * files, scripts, bookmarks, tags or metadata. The source stays as it is. `warn` hears of what is lost outside the areas.
 */
export async function redactedCopy(
  source: Pdf,
  areas: Map<number, Area[]>,
  limits: Limits,
  warn?: (message: string) => void,
): Promise<Pdf> {
  const draft = await Pdf.create();
  await appendPdf(draft, source);
  // Any element, on any page, may repeat what is removed.
  dropTags(draft);
  remove(draft.edit().catalog, 'Lang');
  draft.attachments.length = 0;
  draft.embedded.length = 0;
  const document = draft.edit();
  const pages = document.getPages();
  const located = locate(pages, areas);
  // Before anything is rendered, since a field shows its value wherever it has a widget.
  const condemned = condemnAnnotations(pages, located, dictsAt(dictAt(document.catalog, 'AcroForm'), 'Fields'));
  const unsafe = unsafePages(pages, located);
  for (const page of unsafe) located.set(page, []);
  if (unsafe.length > 0) {
    const numbers = spellPageRanges(unsafe.map((page) => pages.indexOf(page)));
    warn?.(`These of its pages have no redaction, but became pictures, as they may hold what was removed: ${numbers}.`);
  }
  const features = featuresStripped(source.document);
  if (features.length > 0) warn?.(`It is redacted, so these are removed from all its pages: ${features.join(', ')}.`);
  await rasterise(draft, located, condemned, limits);
  strip(document, condemned);

  const copy = await Pdf.create();
  await appendPdf(copy, draft, undefined, { prune: true });
  return copy;
}
