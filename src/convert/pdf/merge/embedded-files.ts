import { readFile } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';
import { PDFDict, PDFHexString, type PDFDocument, type PDFObject } from 'pdf-lib';
import { appendItems, ensureDict, freeName, itemsAt, key, readNames, textAt } from '../file/objects.ts';
import type { Copier } from './copier.ts';

export interface Attachment {
  name: string;
  mediaType: string;
  path: string;
}

/** A PDF finds embedded files by name, so each needs its own, and the list must be sorted. */
function addFiles({ catalog, context }: PDFDocument, files: [string, PDFObject][]): void {
  if (files.length === 0) return;
  const byName = new Map<string, PDFObject>();
  for (const [name, file] of [...readNames(catalog, 'EmbeddedFiles'), ...files]) {
    const free = freeName(name, byName, (count) => `${count}-${name}`);
    byName.set(free, file);
    const specification = context.lookup(file);
    if (free === name || !(specification instanceof PDFDict)) continue;
    // Tools save a file under the name in here, and would overwrite its namesake.
    const shown = free.slice(0, free.length - name.length) + (textAt(specification, 'UF') ?? name);
    for (const entry of ['F', 'UF']) specification.set(key(entry), PDFHexString.fromText(shown));
  }
  const sorted = [...byName].sort(([a], [b]) => (a < b ? -1 : 1));
  const tree = context.obj({ Names: sorted.flatMap(([name, file]) => [PDFHexString.fromText(name), file]) });
  ensureDict(catalog, 'Names').set(key('EmbeddedFiles'), tree);
}

export function mergeEmbeddedFiles(target: PDFDocument, source: PDFDocument, copier: Copier): void {
  addFiles(
    target,
    readNames(source.catalog, 'EmbeddedFiles').map(([name, file]) => [name, copier.refer(file)]),
  );
  appendItems(
    target.catalog,
    'AF',
    itemsAt(source.catalog, 'AF').map((file) => copier.refer(file)),
  );
}

export async function embedAttachments(document: PDFDocument, attachments: Attachment[]): Promise<void> {
  const { context } = document;
  const files: [string, PDFObject][] = [];
  for (const { name, mediaType, path } of attachments) {
    const bytes = await readFile(path);
    // The quickest level: most of these files are compressed already.
    const stream = context.stream(deflateSync(bytes, { level: 1 }), {
      Type: 'EmbeddedFile',
      Subtype: mediaType,
      Filter: 'FlateDecode',
      Params: { Size: bytes.length },
    });
    const [F, EF] = [PDFHexString.fromText(name), { F: context.register(stream) }];
    files.push([
      name,
      context.register(context.obj({ Type: 'Filespec', F, UF: F, EF, AFRelationship: 'Unspecified' })),
    ]);
  }
  addFiles(document, files);
  appendItems(
    document.catalog,
    'AF',
    files.map(([, file]) => file),
  );
}
