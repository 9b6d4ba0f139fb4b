import { PDFArray, PDFDict, PDFHexString, PDFString, type PDFDocument, type PDFObject } from 'pdf-lib';
import { appendItems, dictAt, dictsAt, ensureDict, key, textAt } from '../file/objects.ts';
import { bytesOf, dictOf, reachable, remove, streamAt } from '../file/walk.ts';

export interface EmbeddedFile {
  name: string;
  mediaType: string;
  read(): Buffer;
}

function* embeddedFiles(objects: PDFObject[]): Generator<EmbeddedFile & { specification: PDFDict; stream: PDFDict }> {
  for (const specification of objects.filter((object) => object instanceof PDFDict)) {
    const streams = dictAt(specification, 'EF');
    const stream = streamAt(streams, 'UF') ?? streamAt(streams, 'F');
    if (!stream) continue;
    const name = textAt(specification, 'UF') || textAt(specification, 'F') || 'attachment';
    const declared = textAt(stream.dict, 'Subtype') ?? '';
    const mediaType = /^[-\w+.]+\/[-\w+.]+$/.test(declared) ? declared : 'application/octet-stream';
    yield { name, mediaType, read: (): Buffer => bytesOf(stream), specification, stream: stream.dict };
  }
}

export function embeddedNames({ context, catalog }: PDFDocument): string[] {
  return [...embeddedFiles(reachable(context, [catalog]))].map(({ name }) => name);
}

/** Removes all embedded files, those of annotations too, and answers with them. */
export function takeOutFiles({ context, catalog }: PDFDocument): EmbeddedFile[] {
  const objects = reachable(context, [catalog]);
  const files = [...embeddedFiles(objects)];
  for (const { specification } of files) remove(specification, 'EF', 'RF');
  for (const dict of objects.map(dictOf)) {
    if (dictsAt(dict, 'AF').length > 0) remove(dict, 'AF');
    if (textAt(dict, 'Subtype') === 'FileAttachment') remove(dict, 'FS');
  }
  remove(dictAt(catalog, 'Names'), 'EmbeddedFiles');
  if (textAt(catalog, 'PageMode') === 'UseAttachments') remove(catalog, 'PageMode');
  return files;
}

/** A file that is written out where it is listed would become two, once `AF` lists it too. */
function numberSpecifications({ context, catalog }: PDFDocument): void {
  const isDirect = (item: PDFObject): boolean => item instanceof PDFDict && item.has(key('EF'));
  const refer = (item: PDFObject): PDFObject => context.getObjectRef(item) ?? context.register(item);
  for (const owner of reachable(context, [catalog], ['Resources'])) {
    if (owner instanceof PDFArray) {
      for (const [index, item] of owner.asArray().entries()) if (isDirect(item)) owner.set(index, refer(item));
    } else if (owner instanceof PDFDict) {
      for (const [name, item] of owner.entries()) if (isDirect(item)) owner.set(name, refer(item));
    }
  }
}

/** PDF/A-3 wants each file's type, date and relation to the document. */
export function associateFiles(document: PDFDocument): void {
  const { context, catalog } = document;
  numberSpecifications(document);
  const associated = new Set(dictsAt(catalog, 'AF'));
  for (const { name, mediaType, specification, stream } of embeddedFiles(reachable(context, [catalog]))) {
    const supply = (dict: PDFDict, entry: string, value: PDFObject): void => {
      if (!dict.has(key(entry))) dict.set(key(entry), value);
    };
    for (const entry of ['F', 'UF']) supply(specification, entry, PDFHexString.fromText(name));
    supply(specification, 'AFRelationship', key('Unspecified'));
    supply(ensureDict(stream, 'Params'), 'ModDate', PDFString.fromDate(new Date()));
    stream.set(key('Subtype'), key(mediaType));
    if (associated.has(specification)) continue;
    appendItems(catalog, 'AF', [context.getObjectRef(specification) ?? context.register(specification)]);
  }
}
