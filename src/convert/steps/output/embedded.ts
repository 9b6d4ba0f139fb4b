import { decodePDFRawStream, PDFDict, PDFRawStream, type PDFDocument } from 'pdf-lib';
import { checkLimit, rethrowLimit } from '../../flow/limits.ts';
import type { FilePart, PdfPart } from '../../flow/part.ts';
import type { Workspace } from '../../flow/workspace.ts';
import { dictAt, dictsAt, key, readNames, textAt } from '../../pdf/objects.ts';
import { filePartAt } from './file-parts.ts';

const PIECE_BYTES = 1 << 20;

/** The files in the document's own list and those pinned to pages, each with its specification. */
function embeddedIn(document: PDFDocument): Map<PDFRawStream, PDFDict> {
  const { catalog, context } = document;
  const specifications = [
    ...readNames(catalog, 'EmbeddedFiles').map(([, file]) => context.lookup(file)),
    ...dictsAt(catalog, 'AF'),
    ...document.getPages().flatMap(({ node }) => dictsAt(node, 'Annots').map((note) => dictAt(note, 'FS'))),
  ];
  const files = new Map<PDFRawStream, PDFDict>();
  for (const specification of specifications.filter((found) => found instanceof PDFDict)) {
    const streams = dictAt(specification, 'EF');
    const stream = streams?.lookup(key('F')) ?? streams?.lookup(key('UF'));
    if (stream instanceof PDFRawStream) files.set(stream, specification);
  }
  return files;
}

/** Undefined for a damaged one. */
function decode(stream: PDFRawStream, count: (bytes: number) => void): Buffer | undefined {
  try {
    const source = decodePDFRawStream(stream);
    const pieces: Buffer[] = [];
    for (let piece = source.getBytes(PIECE_BYTES); piece.length > 0; piece = source.getBytes(PIECE_BYTES)) {
      count(piece.length);
      pieces.push(Buffer.from(piece));
    }
    return Buffer.concat(pieces);
  } catch (error) {
    rethrowLimit(error);
    return undefined;
  }
}

/** The files that a PDF carries or was to carry, for a result that cannot hold them. */
export async function takeOutEmbedded({ pdf, source }: PdfPart, workspace: Workspace): Promise<FilePart[]> {
  const files = await Promise.all(
    pdf.attachments.map(({ name, mediaType, path }) => filePartAt(name, mediaType, path)),
  );
  let unpacked = 0;
  for (const [stream, specification] of embeddedIn(pdf.document)) {
    checkLimit(workspace.limits, 'maxParts', files.length + 1);
    const name = textAt(specification, 'UF') ?? textAt(specification, 'F') ?? 'attachment';
    const bytes = decode(stream, (length) => checkLimit(workspace.limits, 'maxUnpacked', (unpacked += length)));
    // A result's type goes into headers.
    const mediaType = /^[\w.+-]+\/[\w.+-]+$/.exec(textAt(stream.dict, 'Subtype') ?? '')?.[0];
    if (bytes) files.push(await workspace.addMade(name, mediaType ?? 'application/octet-stream', bytes));
    else workspace.warn(source, 'CORRUPT_INPUT', `The file "${name}" inside the PDF is damaged, and is in no result.`);
  }
  for (const { name } of files) {
    workspace.warn(
      source,
      'ATTACHMENT_SEPARATED',
      `Pictures and text cannot hold "${name}", so it is an extra result.`,
    );
  }
  return files;
}

/** Earlier steps promised to embed what has now become an extra result. */
export function correctWarnings({ warnings }: Workspace): void {
  for (const warning of warnings) {
    warning.message = warning.message.replace(/is embedded (in the PDF )?unchanged/, 'is an extra result, unchanged');
  }
}
