import { checkLimit, rethrowLimit } from '../limits.ts';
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

/** The files that a PDF carries or was to carry, for a result that cannot hold them. `why` words the warning. */
export async function takeOutEmbedded(
  { pdf, source }: PdfPart,
  workspace: Workspace,
  why: (name: string) => string,
): Promise<FilePart[]> {
  const files = await Promise.all(
    pdf.attachments.splice(0).map(({ name, mediaType, path }) => filePartAt(name, mediaType, path)),
  );
  let unpacked = 0;
  for (const file of takeOutFiles(pdf.edit())) {
    const { name, mediaType } = file;
    const bytes = readFile(file);
    checkLimit(workspace.limits, 'maxParts', files.length + 1);
    checkLimit(workspace.limits, 'maxUnpacked', (unpacked += bytes?.length ?? 0));
    if (bytes) files.push(await workspace.addMade(name, mediaType, bytes));
    else workspace.warn(source, 'CORRUPT_INPUT', `The file "${name}" inside the PDF is damaged, and is in no result.`);
  }
  for (const { name } of files) workspace.warn(source, 'ATTACHMENT_SEPARATED', why(name));
  return files;
}

/** Earlier steps promised to embed what has now become an extra result. */
export function correctWarnings({ warnings }: Workspace): void {
  for (const warning of warnings) {
    warning.message = warning.message.replace(/is embedded (in the PDF )?unchanged/, 'is an extra result, unchanged');
  }
}
