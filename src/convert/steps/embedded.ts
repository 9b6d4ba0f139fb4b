import { checkLimit, rethrowLimit } from '../limits.ts';
import { leftOut, whereaboutsOf } from '../parts/fate.ts';
import { partsAmong, placeOriginal } from '../parts/originals.ts';
import type { FilePart, PdfPart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import { takeOutFiles, type EmbeddedFile } from '../pdf/pdfa/files.ts';
import { filePartAt } from './file-parts.ts';

/** Undefined for a damaged one. */
function readFile(file: EmbeddedFile): Buffer | undefined {
  try {
    return file.read();
  } catch (error) {
    rethrowLimit(error);
    return undefined;
  }
}

function mayBeLeftOut({ fate }: FilePart): boolean {
  const whereabouts = whereaboutsOf(fate);
  return whereabouts?.kind === 'embedded' && whereabouts.orLeftOut === true;
}

function leaveOut(part: FilePart, workspace: Workspace): void {
  placeOriginal(part, leftOut('resultCannotEmbed'));
  if (workspace.notes.some((note) => note.original?.part === part)) return;
  workspace.note({ code: 'ATTACHMENT_LEFT_OUT', message: '', part, original: { part, subject: 'It' } });
}

/** The files that wait to be embedded when the PDF is saved. */
async function takeOutWaiting({ pdf }: PdfPart, workspace: Workspace): Promise<FilePart[]> {
  const files: FilePart[] = [];
  for (const part of partsAmong(pdf.attachments.splice(0))) {
    if (mayBeLeftOut(part)) {
      leaveOut(part, workspace);
      continue;
    }
    placeOriginal(part, { kind: 'extraResult' });
    files.push({ ...(await filePartAt(part.name, part.mediaType, part.path)), madeFrom: { bytesOf: [part] } });
  }
  return files;
}

/** The files inside the document: those that it came with, and parts that were embedded by an earlier step. */
async function takeOutInner({ pdf, source }: PdfPart, workspace: Workspace): Promise<FilePart[]> {
  const parts = partsAmong(pdf.embedded.splice(0));
  const files: FilePart[] = [];
  let unpacked = 0;
  for (const file of takeOutFiles(pdf.edit())) {
    const bytes = readFile(file);
    unpacked += bytes?.length ?? 0;
    checkLimit(workspace.limits, 'maxParts', files.length + 1);
    checkLimit(workspace.limits, 'maxUnpacked', unpacked);
    if (!bytes) {
      workspace.warn(
        source,
        'CORRUPT_INPUT',
        `The file "${file.name}" inside the PDF is damaged, and is in no result.`,
      );
      continue;
    }
    // Embedding puts a number before a name that is taken.
    const bytesOf = parts.filter(({ name, size }) => size === bytes.length && file.name.endsWith(name));
    if (bytesOf.length > 0 && bytesOf.every(mayBeLeftOut)) {
      for (const part of bytesOf) leaveOut(part, workspace);
      continue;
    }
    for (const part of bytesOf) placeOriginal(part, { kind: 'extraResult' });
    files.push({ ...(await workspace.addMade(file.name, file.mediaType, bytes)), madeFrom: { bytesOf } });
  }
  return files;
}

/** The files that a PDF carries or was to carry, for a result that cannot hold them. `why` words the warning. */
export async function takeOutEmbedded(
  part: PdfPart,
  workspace: Workspace,
  why: (name: string) => string,
): Promise<FilePart[]> {
  const files = [...(await takeOutWaiting(part, workspace)), ...(await takeOutInner(part, workspace))];
  for (const { name } of files) workspace.warn(part.source, 'ATTACHMENT_SEPARATED', why(name));
  return files;
}
