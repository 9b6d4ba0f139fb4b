// Gives their fates to the parts that no step has dealt with, when the template has ended.
import { isShown, leftOut, whereaboutsOf } from '../parts/fate.ts';
import { noteFault } from '../parts/fault-notes.ts';
import { checkLedger } from '../parts/ledger.ts';
import { placeOriginal } from '../parts/originals.ts';
import { withDescendants, type FilePart, type Part } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';

/** Only the step merge makes a mail's own pages, and embeds the files of a container that get none. */
function leaveOutUnmerged(container: FilePart, workspace: Workspace): void {
  if (container.cover) {
    workspace.warn(container, 'COVER_DROPPED', 'Its own text is in no result, because the template has no merge step.');
  }
  for (const child of container.children) {
    const awaitedMerge = child.fate?.kind === 'inside' || (child.fate?.kind === 'embedded' && !child.fate.notice);
    if (!awaitedMerge || child.shownBy) continue;
    child.fate = leftOut('notMerged');
    if (workspace.notes.some((note) => note.original?.part === child)) continue;
    workspace.note({ code: 'ATTACHMENT_LEFT_OUT', message: '', part: child, original: { part: child, subject: 'It' } });
  }
}

/** An entry that could not be taken out has no bytes to give, so its archive is the result in its place. */
function inPlaceOfUnread(entry: FilePart, archive: FilePart, workspace: Workspace): FilePart[] {
  noteFault(entry, workspace);
  if (whereaboutsOf(archive.fate)) return [];
  placeOriginal(archive, { kind: 'extraResult' });
  return [archive];
}

/** A step before the merge may have dropped all pages of the web pages that show this picture or style sheet. */
function hasLostItsPages({ fate, shownBy }: FilePart): boolean {
  return (
    fate?.kind === 'inside' &&
    shownBy !== undefined &&
    shownBy.every((page) => whereaboutsOf(page.fate) && !isShown(page.fate))
  );
}

/** Answers with the results. Throws if they do not hold what the fates claim. */
export function closeLedger(live: Part[], workspace: Workspace): Part[] {
  const results = live.flatMap((part) => {
    const isUnread = part.kind === 'file' && part.fate?.kind === 'inArchive';
    return isUnread && part.parent ? inPlaceOfUnread(part, part.parent, workspace) : [part];
  });
  for (const result of results) {
    if (result.kind !== 'file') continue;
    if (result.fate?.kind === 'opened' && !result.fate.original) result.fate = undefined;
    for (const part of [result, ...(result.madeFrom?.bytesOf ?? [])]) part.fate ??= { kind: 'result' };
  }
  for (const part of withDescendants(workspace.inputs)) {
    if (hasLostItsPages(part)) part.fate = leftOut('pagesNotChosen');
    const isUnmerged = part.cover !== undefined || part.pages === undefined;
    if (isUnmerged && part.fate?.kind === 'opened') leaveOutUnmerged(part, workspace);
  }
  checkLedger(workspace.inputs, results);
  return results;
}
