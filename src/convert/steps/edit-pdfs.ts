import { attemptOrFail } from '../parts/faults.ts';
import type { Part, PdfPart } from '../parts/part.ts';
import { changeLoses } from '../pdf/merge/merge.ts';
import type { StepContext } from './step.ts';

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
    const loss = pdf.attachments.includes(source) ? undefined : changeLoses(pdf);
    if (loss) {
      pdf.attachments.push(source);
      context.workspace.warn(source, loss.code, `${loss.message} The original is embedded unchanged.`);
    }
    const progress = (share: number): void => context.progress((index + share) / parts.length);
    edited.push(...((await attemptOrFail(source, async () => edit(part, progress))) ?? [part]));
    progress(1);
  }
  return edited;
}
