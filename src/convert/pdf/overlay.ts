import { decodePDFRawStream, drawObject, PDFArray, PDFContentStream, PDFName, PDFRawStream } from 'pdf-lib';
import type { PDFObject, PDFPage } from 'pdf-lib';
import type { Pdf } from './document.ts';

function contentRefs({ node }: PDFPage): PDFObject[] {
  const contents = node.Contents();
  return contents instanceof PDFArray ? contents.asArray() : [node.get(PDFName.of('Contents')) ?? []].flat();
}

function operatorsOf(stream: PDFObject | undefined): Uint8Array {
  if (stream instanceof PDFContentStream) return stream.getUnencodedContents();
  if (stream instanceof PDFRawStream) return decodePDFRawStream(stream).decode();
  throw new Error('A page has content that is not a stream.');
}

/** Draws a page on top of the one after it, which takes its place. The upper page must have no annotations. */
export function overlayOnNext(pdf: Pdf, index: number): void {
  const document = pdf.edit();
  const { context } = document;
  const [upper, lower] = [document.getPage(index), document.getPage(index + 1)];
  const operators = contentRefs(upper).flatMap((ref) => [operatorsOf(context.lookup(ref)), Buffer.from('\n')]);
  const form = context.flateStream(new Uint8Array(Buffer.concat(operators)), {
    Type: 'XObject',
    Subtype: 'Form',
    BBox: upper.node.MediaBox(),
    Resources: upper.node.Resources(),
  });
  lower.pushOperators(drawObject(lower.node.newXObject('Overlay', context.register(form))));
  document.removePage(index);
}
