import { leftOut } from '../parts/fate.ts';
import { partsAmong, placeOriginal } from '../parts/originals.ts';
import { pagesOf, withDescendants, type FilePart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { dictAt, dictsAt, key, readNames, textAt } from '../pdf/file/objects.ts';
import { changeLoses } from '../pdf/merge/merge.ts';

/** The names of the files that the document lists, and of those pinned to pages that are not chosen. */
function namesInside({ document }: Pdf, chosen: Set<number> | undefined): string[] {
  const { catalog } = document;
  const pinned = document
    .getPages()
    .flatMap(({ node }, index) => (chosen?.has(index) ? [] : dictsAt(node, 'Annots')))
    .flatMap((annotation) => dictAt(annotation, 'FS') ?? []);
  const names = [...dictsAt(catalog, 'AF'), ...pinned].map(
    (file) => textAt(file, 'UF') ?? textAt(file, 'F') ?? 'a file',
  );
  return [...readNames(catalog, 'EmbeddedFiles').map(([name]) => name), ...names];
}

/**
 * Takes the embedded files from a document that does not go along whole, and warns of it. Only a file whose own pages
 * are all chosen stays. `chosen` is unset for a redacted document, which keeps none.
 */
export function leaveOutFiles(pdf: Pdf, part: FilePart, chosen: Set<number> | undefined, workspace: Workspace): void {
  const stays = (inner: FilePart): boolean => Boolean(inner.pages) && pagesOf(inner).every((at) => chosen?.has(at));
  const family = withDescendants([part]);
  const staying = new Set<object>(family.filter(stays));
  const attachments = pdf.attachments.splice(0);
  pdf.attachments.push(...attachments.filter((file) => staying.has(file)));
  const names = new Set([
    ...attachments.filter((file) => !staying.has(file)).map(({ name }) => name),
    ...namesInside(pdf, chosen),
  ]);
  const { catalog } = pdf.edit();
  dictAt(catalog, 'Names')?.delete(key('EmbeddedFiles'));
  catalog.delete(key('AF'));

  for (const file of partsAmong(attachments)) {
    if (!staying.has(file)) placeOriginal(file, leftOut('notExported'));
  }
  const loss = part.mediaType === 'application/pdf' && changeLoses(pdf);
  if (loss) {
    placeOriginal(part, leftOut('notExported'));
    workspace.note({ ...loss, part, original: { part, subject: 'The original' } });
  }
  const list = [...names].join(', ');
  if (!chosen) {
    const message = 'It is redacted, so neither its original nor its bookmarks nor any file embedded in it goes along';
    workspace.warn(part, 'REDACTED', `${message}${list && `: ${list}`}.`);
  } else if (list) {
    const message = `Only some of its pages are exported, so the files embedded in it are left out: ${list}.`;
    workspace.warn(part, 'ATTACHMENT_LEFT_OUT', `${message} Export all its pages, or add the files as elements.`);
  }
}
