import { PDFRef, type PDFDict, type PDFDocument, type PDFObject } from 'pdf-lib';
import { readWithLibrary } from '../../damage.ts';
import type { Pdf } from '../document.ts';
import { appendItems, dictAt, dictsAt, key, textAt } from '../file/objects.ts';
import { signedFields } from '../file/signatures.ts';
import { appendTags } from '../tags/append.ts';
import { addPages } from './add-pages.ts';
import { Copier } from './copier.ts';
import { destinationOf } from './destinations.ts';
import { mergeEmbeddedFiles } from './embedded-files.ts';
import { leaveOutFields, mergeForm } from './forms.ts';
import { mergeLayers } from './layers.ts';
import { copyOutline, type Bookmark } from './outline.ts';
import { appendLabels, readLabels } from './page-labels.ts';

interface AppendOptions {
  prune?: boolean;
  /** Where each page is to stand in the end, if the caller moves them among others. */
  finalPlaces?: number[];
  /** Hears a warning's message if the source's tags are too damaged to be kept whole. */
  onTagsLost?: (message: string) => void;
}

const TAGS_DAMAGED = 'Its accessibility tags are damaged, so the result does not claim to be tagged.';

/** Keeps the copier from the annotations of other pages, and from links to those pages. */
function leaveOutAnnotations(source: PDFDocument, places: Map<number, number>, copier: Copier): void {
  for (const [index, { node }] of source.getPages().entries()) {
    for (const annotation of dictsAt(node, 'Annots')) {
      const written = textAt(annotation, 'Subtype') === 'Link' ? destinationOf(annotation) : undefined;
      const dead = written && !places.has(copier.destinations.find(written)?.pageIndex ?? -1);
      if (dead || !places.has(index)) copier.leftOut.add(annotation);
    }
  }
}

/** An annotation belongs to one page, so a page that is chosen again gets copies that are tied to nothing. */
function repeatAnnotation(annotation: PDFDict): PDFDict | undefined {
  if (textAt(annotation, 'Subtype') === 'Popup') return undefined;
  const repeat = annotation.clone();
  for (const name of ['P', 'Popup']) repeat.delete(key(name));
  return repeat;
}

/**
 * Adds pages of `source` to the end of `target`: all, or the chosen ones in that order. The source stays usable.
 * Resources and fields that these pages do not use stay behind if any page does, or with `prune`. Tags follow their pages.
 * Answers with the source's bookmarks, which now lead to the target's pages, for `setOutline`.
 */
export function appendPdf(
  target: Pdf,
  source: Pdf,
  pageIndices?: number[],
  options: AppendOptions = {},
): Promise<Bookmark[]> {
  // Most of a PDF's objects are first looked at here, and pdf-lib throws where one is not of the expected type.
  return readWithLibrary(() => copyPages(target, source, pageIndices, options));
}

async function copyPages(
  target: Pdf,
  source: Pdf,
  pageIndices: number[] | undefined,
  { prune, finalPlaces, onTagsLost }: AppendOptions,
): Promise<Bookmark[]> {
  const [to, from] = [target.edit(), source.document];
  await from.flush();
  const offset = target.pageCount;
  const pages = (pageIndices ?? from.getPageIndices()).map((index, position) => ({
    index,
    node: from.getPage(index).node,
    place: offset + position,
    ref: to.context.nextRef(),
    annotations: new Map<PDFObject, PDFRef>(),
    followsGap: finalPlaces !== undefined && finalPlaces[position - 1] !== (finalPlaces[position] ?? 0) - 1,
  }));
  // Reversed, so that links to a page that is chosen twice lead to its first copy.
  const places = new Map(pages.toReversed().map(({ index, place }) => [index, place]));
  const copier = new Copier(from, to, new Map(pages.toReversed().map(({ index, ref }) => [index, ref])));
  const annotations = pages.flatMap(({ node }) => dictsAt(node, 'Annots'));
  leaveOutAnnotations(from, places, copier);
  if (prune || places.size < source.pageCount) {
    leaveOutFields(from, annotations, copier);
    copier.prune();
  }

  for (const { index, node, place, ref, annotations: copies } of pages) {
    const page = copier.copyPage(node);
    const kept = dictsAt(node, 'Annots').filter((annotation) => !copier.leftOut.has(annotation));
    for (const annotation of kept) {
      const own = places.get(index) === place ? annotation : repeatAnnotation(annotation);
      const copy = own && copier.refer(own);
      if (copy instanceof PDFRef) copies.set(annotation, copy);
    }
    appendItems(page, 'Annots', [...copies.values()]);
    to.context.assign(ref, page);
  }
  addPages(
    to,
    pages.map(({ ref }) => ref),
  );
  mergeForm(to, from, annotations, copier);
  mergeLayers(to, from, copier);
  mergeEmbeddedFiles(to, from, copier);
  if (!appendTags(to, from, pages, copier)) onTagsLost?.(TAGS_DAMAGED);
  const labels = readLabels(from);
  appendLabels(
    to,
    offset,
    pages.map(({ index }) => labels[index]),
  );

  // Several notice pages may bring the same archive.
  target.attachments.push(...source.attachments.filter((file) => !target.attachments.includes(file)));
  target.embedded.push(...source.embedded);
  for (const link of source.pageLinks) {
    const pageIndex = places.get(link.pageIndex);
    // A cover's links count in the merged PDF already. Pages are chosen from a merged PDF, whose links must follow them.
    const targetIndex = pageIndices ? places.get(link.targetPage - 1) : link.targetPage - 1;
    if (pageIndex === undefined || targetIndex === undefined) continue;
    target.pageLinks.push({ ...link, pageIndex, targetPage: targetIndex + 1 });
  }
  return copyOutline(from, copier, places);
}

/** What any change to this PDF would void or lose. Whoever changes it warns with this, and embeds the original. */
export function changeLoses({
  document,
}: Pdf): { code: 'SIGNATURE_VOIDED' | 'PDF_FEATURES_LOST'; message: string } | undefined {
  if (signedFields(document).length > 0) {
    return {
      code: 'SIGNATURE_VOIDED',
      message: 'Its digital signature does not hold in the result, which only shows its appearance.',
    };
  }
  if (dictAt(document.catalog, 'AcroForm')?.has(key('XFA'))) {
    return {
      code: 'PDF_FEATURES_LOST',
      message: 'It is an XFA form, of which the result has only the fixed pages and fields.',
    };
  }
  if (document.catalog.has(key('Collection'))) {
    return {
      code: 'PDF_FEATURES_LOST',
      message: 'It is a portfolio: the result shows its cover sheet and embeds its files.',
    };
  }
  return undefined;
}
