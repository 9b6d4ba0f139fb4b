import type { PDFDocument } from 'pdf-lib';
import type { Pdf } from '../document.ts';
import { dictAt, dictsAt, key } from '../file/objects.ts';
import { readableBytes, remove, streamAt } from '../file/walk.ts';
import { readMetadata, writeMetadata } from '../metadata/metadata.ts';

export const PDFUA = 'http://www.aiim.org/pdfua/ns/id/';

function claimsPdfua({ catalog }: PDFDocument): boolean {
  return readableBytes(streamAt(catalog, 'Metadata'))?.includes(PDFUA) ?? false;
}

/** For a change that adds content without tags. */
export function dropPdfuaClaim(pdf: Pdf): void {
  if (!claimsPdfua(pdf.document)) return;
  const metadata = readMetadata(pdf.document);
  writeMetadata(pdf.edit(), { ...metadata, custom: metadata.custom.filter(({ namespace }) => namespace !== PDFUA) });
}

/** Removes the structure tree, and every claim to be tagged or PDF/UA. Answers whether there were tags. */
export function dropTags(pdf: Pdf): boolean {
  const { catalog } = pdf.document;
  const hadTags = dictAt(catalog, 'StructTreeRoot')?.has(key('K')) ?? false;
  dropPdfuaClaim(pdf);
  if (!catalog.has(key('StructTreeRoot')) && !catalog.has(key('MarkInfo'))) return false;
  remove(catalog, 'StructTreeRoot', 'MarkInfo');
  for (const { node } of pdf.edit().getPages()) {
    remove(node, 'StructParents');
    for (const annotation of dictsAt(node, 'Annots')) remove(annotation, 'StructParent');
  }
  return hadTags;
}
