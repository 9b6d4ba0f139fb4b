import { PDFArray, PDFDict, PDFName, type PDFObject } from 'pdf-lib';
import type { Pdf } from './document.ts';

/** Adds the pages and attachments of `source` to the end of `target`. */
export async function appendPdf(target: Pdf, source: Pdf): Promise<void> {
  const document = target.edit();
  for (const page of await document.copyPages(source.document, source.document.getPageIndices())) {
    document.addPage(page);
  }
  target.attachments.push(...source.attachments);
}

/** What this PDF has beyond its pages, which `appendPdf` leaves behind. */
export function lostInMerging({ document }: Pdf): string[] {
  const lookUp = (outer: string, inner: string): PDFObject | undefined => {
    const dictionary = document.catalog.lookup(PDFName.of(outer));
    return dictionary instanceof PDFDict ? dictionary.lookup(PDFName.of(inner)) : undefined;
  };
  const fields = lookUp('AcroForm', 'Fields');
  return [
    ...(lookUp('Outlines', 'First') ? ['bookmarks'] : []),
    ...(fields instanceof PDFArray && fields.size() > 0 ? ['form fields'] : []),
    ...(lookUp('Names', 'EmbeddedFiles') ? ['embedded files'] : []),
  ];
}
