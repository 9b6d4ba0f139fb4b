import { attemptOrFail } from '../parts/faults.ts';
import { embeds, keepOriginal } from '../parts/originals.ts';
import type { FilePart, Part, PdfPart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { changeLoses } from '../pdf/merge/merge.ts';
import type { StepContext } from './step.ts';

/** To be called before a PDF is changed: a change voids a signature, and loses what only its own viewer can show. */
export function keepIfChangeLoses(part: FilePart, pdf: Pdf, workspace: Workspace): void {
  const loss = embeds(pdf, part) ? undefined : changeLoses(pdf);
  if (loss) keepOriginal(part, pdf, workspace, loss.code, loss.message);
}

/**
 * Has `edit` change each PDF among the parts, or answer with the parts that take its place. Where a change voids a
 * signature or the like, this warns and embeds the original. `progress` takes how far the one PDF is, from 0 to 1.
 */
export async function editPdfs(
  parts: Part[],
  context: StepContext,
  edit: (part: PdfPart, progress: (share: number) => void) => Promise<Part[] | void> | Part[] | void,
): Promise<Part[]> {
  const edited: Part[] = [];
  for (const [index, part] of parts.entries()) {
    if (part.kind !== 'pdf') {
      edited.push(part);
      continue;
    }
    const { pdf, source } = part;
    keepIfChangeLoses(source, pdf, context.workspace);
    const progress = (share: number): void => context.progress((index + share) / parts.length);
    edited.push(...((await attemptOrFail(source, async () => edit(part, progress))) ?? [part]));
    progress(1);
  }
  return edited;
}
