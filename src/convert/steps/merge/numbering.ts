import { checkLimit } from '../../limits.ts';
import { numberAssets } from '../../parts/assets.ts';
import { attemptOrFail } from '../../parts/faults.ts';
import { toContent, withDescendants, type Draft, type FilePart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';

/** What each part shows itself with: its rendering, or its cover. */
export type Drafts = Map<FilePart, Draft>;

// Other page numbers seldom change a cover's length, so the second round nearly always settles it.
const MAX_COVER_ROUNDS = 8;

/** Gives each part its pages, its children's included, and answers with the next free number. */
function numberPages(parts: FilePart[], drafts: Drafts, firstPage: number): number {
  let next = firstPage;
  for (const part of parts) {
    if (part.section || part.shownBy) continue;
    const start = next;
    // A cover that is not made yet is guessed to fill one page.
    const own = drafts.get(part)?.pageCount ?? (part.cover ? 1 : 0);
    next = numberPages(part.children, drafts, start + own);
    Object.assign(
      part,
      next > start ? { firstPage: start, pages: next - start } : { firstPage: undefined, pages: undefined },
    );
    for (const child of part.children) {
      if (child.fate?.kind === 'inside' && !child.section && !child.shownBy)
        Object.assign(child, { firstPage: start, pages: own });
    }
  }
  return next;
}

/**
 * Numbers the pages of all parts, and adds the covers to `drafts`. A cover shows the numbers that its own length
 * moves, so covers are drafted until the numbers hold. Answers with the number of pages.
 */
export async function paginate(
  inputs: FilePart[],
  drafts: Drafts,
  { limits, renderOptions }: Workspace,
): Promise<number> {
  const shown = new Map<FilePart, string>();
  for (let round = 0; round < MAX_COVER_ROUNDS; round++) {
    const pages = numberPages(inputs, drafts, 1) - 1;
    numberAssets(inputs);
    checkLimit(limits, 'maxPages', pages);
    let settled = true;
    for (const part of withDescendants(inputs)) {
      const { cover } = part;
      if (!cover) continue;
      const { children } = toContent(part);
      const directory = JSON.stringify(children, (key, value: unknown) => (key === 'pages' ? undefined : value));
      if (shown.get(part) === directory) continue;
      drafts.set(part, await attemptOrFail(part, () => cover.draft(children, renderOptions)));
      shown.set(part, directory);
      settled = false;
    }
    if (settled) return pages;
  }
  throw new Error('The page numbers on the covers do not settle.');
}
