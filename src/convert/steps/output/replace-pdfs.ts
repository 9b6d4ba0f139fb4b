import { setImmediate } from 'node:timers/promises';
import { attemptOrFail } from '../../parts/faults.ts';
import type { FilePart, Part, PdfPart } from '../../parts/part.ts';
import type { Renderer } from '../../pdf/render/renderer.ts';
import type { StepContext } from '../step.ts';

/** `progress` takes how far the one PDF is, from 0 to 1. */
type Make = (part: PdfPart, renderer: Renderer, progress: (share: number) => Promise<void>) => Promise<FilePart[]>;

function separated(name: string): string {
  return `Pictures and text cannot hold "${name}", so it is an extra result.`;
}

/** Puts what `make` gives in the place of each PDF. The files embedded in the PDFs follow, after all other parts. */
export async function replacePdfs(parts: Part[], context: StepContext, make: Make): Promise<Part[]> {
  const { workspace } = context;
  const { withRenderer } = await import('../../pdf/render/renderer.ts');
  const { keepIfPagesLack } = await import('./pages-lack.ts');
  const { takeOutEmbedded } = await import('../embedded.ts');
  const made: Part[][] = [];
  const embedded: Part[][] = [];
  for (const [index, part] of parts.entries()) {
    if (part.kind !== 'pdf') {
      made.push([part]);
      continue;
    }
    const progress = async (share: number): Promise<void> => {
      context.progress((index + share) / parts.length);
      // Rendering blocks, and the report has to get out.
      await setImmediate();
    };
    await attemptOrFail(part.source, async () => {
      keepIfPagesLack(part, workspace);
      const files = await withRenderer(part.pdf, workspace.limits, (renderer) => make(part, renderer, progress));
      made.push(files.map((file) => ({ madeFrom: { pagesOf: part.shows }, ...file })));
      embedded.push(await takeOutEmbedded(part, workspace, separated));
    });
  }
  return [...made, ...embedded].flat();
}
