// The last check of a job: every part has a fate, and the results hold what the fates claim.
import { DocgateError } from '../../errors.ts';
import { whereaboutsOf } from './fate.ts';
import { partsAmong } from './originals.ts';
import { fullName, lineage, withDescendants, type FilePart, type Part } from './part.ts';

/** What is in the results, found without looking at any fate. */
class Holdings {
  readonly onPages = new Set<FilePart>();
  readonly embedded = new Set<FilePart>();
  readonly asFiles = new Set<FilePart>();

  constructor(results: Part[]) {
    for (const result of results) {
      if (result.kind === 'file') {
        this.#add(this.asFiles, [result]);
      } else {
        this.#add(this.onPages, result.shows);
        this.#add(this.embedded, partsAmong([...result.pdf.attachments, ...result.pdf.embedded]));
      }
    }
  }

  /** A file that a step has made brings along the parts that it was made from. */
  #add(held: Set<FilePart>, parts: FilePart[] = []): void {
    for (const part of parts) {
      if (held.has(part)) continue;
      held.add(part);
      for (const { madeFrom } of lineage(part)) {
        this.#add(this.onPages, madeFrom?.pagesOf);
        this.#add(this.asFiles, madeFrom?.bytesOf);
      }
    }
  }
}

/** What is wrong with the part's account, if anything. */
function discrepancyOf(part: FilePart, holdings: Holdings): string | undefined {
  const { fate, parent } = part;
  if (!fate) return 'nothing says what became of it';
  if (fate.kind === 'onPages' && !holdings.onPages.has(part)) return 'its pages are in no result';
  const isHosted = (part.shownBy ?? [parent]).some((host) => host?.fate?.kind === 'onPages');
  if (fate.kind === 'inside' && !isHosted) return 'the pages that were to show it are gone';
  if (fate.kind === 'opened' && part.children.length === 0 && !part.cover) return 'nothing came out of it';
  if (fate.kind === 'result' && !holdings.asFiles.has(part)) return 'it is not among the results';
  if (fate.kind === 'inArchive' && !whereaboutsOf(parent?.fate)) return 'its archive does not go along';
  const bytes = whereaboutsOf(fate);
  if (bytes?.kind === 'embedded' && !holdings.embedded.has(part)) return 'no result embeds it';
  if (bytes?.kind === 'extraResult' && !holdings.asFiles.has(part)) return 'it is not among the extra results';
  return undefined;
}

/** Fails the job rather than let a part vanish. Only a mistake of ours can lead here. */
export function checkLedger(inputs: FilePart[], results: Part[]): void {
  const holdings = new Holdings(results);
  for (const part of withDescendants(inputs)) {
    // The documents behind the sections of an export were checked when they were bound.
    const discrepancy = part.section ? undefined : discrepancyOf(part, holdings);
    if (!discrepancy) continue;
    const message = `docgate lost track of ${fullName(part)}: ${discrepancy}. The file may well be intact. Please report this.`;
    throw new DocgateError('INTERNAL', message);
  }
}
