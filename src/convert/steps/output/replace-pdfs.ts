import { attemptOrFail } from '../../parts/faults.ts';
import type { FilePart, Part, PdfPart } from '../../parts/part.ts';
import type { StepContext } from '../step.ts';

/** `progress` takes how far the one PDF is, from 0 to 1. */
type Make = (part: PdfPart, progress: (share: number) => void) => Promise<FilePart[]>;

function separated(name: string): string {
  return `Pictures and text cannot hold "${name}", so it is an extra result.`;
}

/** Puts what `make` gives in the place of each PDF. The files embedded in the PDFs follow, after all other parts. */
export async function replacePdfs(parts: Part[], context: StepContext, make: Make): Promise<Part[]> {
  const { workspace } = context;
  const { keepIfPagesLack } = await import('./pages-lack.ts');
  const { takeOutEmbedded } = await import('../embedded.ts');
  const made: Part[][] = [];
  const embedded: Part[][] = [];
  for (const [index, part] of parts.entries()) {
    if (part.kind !== 'pdf') {
      made.push([part]);
      continue;
    }
    const progress = (share: number): void => context.progress((index + share) / parts.length);
    await attemptOrFail(part.source, async () => {
      keepIfPagesLack(part, workspace);
      const files = await make(part, progress);
      made.push(files.map((file) => ({ madeFrom: { pagesOf: part.shows }, ...file })));
      embedded.push(await takeOutEmbedded(part, workspace, separated));
    });
  }
  return [...made, ...embedded].flat();
}
