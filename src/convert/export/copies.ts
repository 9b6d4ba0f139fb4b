import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { DocgateError } from '../../errors.ts';
import type { Limits } from '../limits.ts';
import { fullName, pagesOf, withDescendants, type FilePart } from '../parts/part.ts';
import { viewOf } from '../pdf/pages/geometry.ts';
import type { Original } from './plan.ts';
import type { Opened } from './sources.ts';

/** An input or a file inside one, with the indices of its pages in that input's PDF. */
interface Copy {
  part: FilePart;
  within: Opened;
  pages: number[];
}

function isInBody({ fate }: FilePart): boolean {
  return fate?.kind === 'inside';
}

/** Equal where an area means the same on both. A container's name may show on its pages, and move what follows. */
function layoutOf({ part, within, pages }: Copy): string {
  const views = pages.map((index) => viewOf(within.pdf.document.getPage(index)));
  const sizes = views.map(({ width, height }) => [width, height]);
  return JSON.stringify([part.mediaType, part.cover && part.name, sizes]);
}

/** A picture or a text may be laid out otherwise as an attachment, on pages of the same size. */
async function areAlike(one: Copy, other: Copy, limits: Limits): Promise<boolean> {
  if (layoutOf(one) !== layoutOf(other)) return false;
  // A cover's page numbers differ from place to place. The files below it are compared on their own.
  if (one.part.mediaType === 'application/pdf' || one.part.children.length > 0) return true;
  const { fingerprintOf } = await import('./fingerprint.ts');
  const measure = ({ within, pages }: Copy): Promise<string> => fingerprintOf(within.pdf, pages, limits);
  return (await measure(one)) === (await measure(other));
}

function conflict(redacted: string, copy: FilePart): DocgateError {
  const message = `${redacted} is redacted, but ${fullName(copy)} is the same file on other pages, which would show what was removed.`;
  return new DocgateError('CONFLICT', `${message} Take those pages out, and export again.`);
}

/** A mail or an archive may hold the very file that is redacted elsewhere in the export. Its pages get those areas too. */
export async function shareRedactions(inputs: Opened[], originals: Original[], limits: Limits): Promise<void> {
  const hashes = new Map<FilePart, string>();
  const hashOf = (part: FilePart): string => {
    const hash = hashes.get(part) ?? createHash('sha256').update(readFileSync(part.path)).digest('hex');
    hashes.set(part, hash);
    return hash;
  };
  const copies = inputs.flatMap((within) =>
    withDescendants([within.part])
      .filter(({ pages }) => pages)
      .map((part): Copy => ({ part, within, pages: pagesOf(part) })),
  );
  for (const { title, size, sha256 } of originals) {
    const shown = copies.filter(({ within, pages }) => pages.some((index) => within.chosen.has(index)));
    const copy = shown.find(({ part }) => part.size === size && hashOf(part) === sha256);
    if (copy) throw conflict(`"${title}"`, copy.part);
  }
  const drawn = new Map(inputs.map((input) => [input, new Map(input.areas)]));
  for (const copy of copies) {
    const { part } = copy;
    const areas = copy.pages.map((index) => drawn.get(copy.within)?.get(index));
    // The pages of a picture in a mail's body are the mail's, whose areas may mean anything else on them.
    if (isInBody(part) || !areas.some(Boolean)) continue;
    for (const other of copies) {
      const { within, pages } = other;
      if (other === copy || other.part.size !== part.size || hashOf(other.part) !== hashOf(part)) continue;
      if (!pages.some((index) => within.chosen.has(index))) continue;
      // No area can be carried over to a picture in a body. One drawn on the mail is taken to cover it.
      if (isInBody(other.part) && pages.some((index) => drawn.get(within)?.has(index))) continue;
      if (isInBody(other.part) || !(await areAlike(copy, other, limits))) throw conflict(fullName(part), other.part);
      for (const [at, index] of pages.entries()) {
        const added = areas[at];
        if (added) within.areas.set(index, [...new Set([...(within.areas.get(index) ?? []), ...added])]);
      }
    }
  }
}
