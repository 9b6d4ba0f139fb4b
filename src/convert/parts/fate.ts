// What became of a part. Every part has exactly one fate when its job ends, and `contents`, the directory on a cover
// and the warnings are all worded from it. `ledger.ts` checks that the results hold what the fates claim.
import type { Content } from '../report.ts';

/** The only reasons for which a part may be in no result. */
export type LeftOutReason =
  /** What a file manager leaves in an archive, such as `Thumbs.db`. */
  | 'litter'
  /** A link or a device in an archive. */
  | 'noFile'
  | 'empty'
  /** A scan with nothing on it, under `dropBlankPages`. */
  | 'blank'
  /** The envelope or signature of a mail whose content is shown. */
  | 'packaging'
  /** The request said `attachments=list`. */
  | 'onlyListed'
  | 'pagesNotChosen'
  | 'notExported'
  | 'notMerged'
  | 'resultCannotEmbed';

/** Where a file's own bytes are. */
export type Whereabouts =
  | {
      kind: 'embedded';
      /** A page stands in its place, and says why. */
      notice?: boolean;
      /** Where the result cannot embed it, it is left out with a warning, so that one result stays one. */
      orLeftOut?: boolean;
    }
  /** It was to be embedded, but the result cannot hold files. */
  | { kind: 'extraResult' }
  | { kind: 'leftOut'; reason: LeftOutReason };

/** Its content is in the results. Where some of it is not, the `original` goes along too. */
interface Shown {
  /**
   * `onPages`: it has pages of its own. `inside`: its parent's pages show it, as a mail's body shows a picture,
   * or those of the web pages in its `shownBy` do. `opened`: it is a container with no pages, and its children account
   * for its content.
   */
  kind: 'onPages' | 'inside' | 'opened';
  original?: Whereabouts;
}

export type Fate =
  | Shown
  | Whereabouts
  /** No step took it, so it is a result as it came. */
  | { kind: 'result' }
  /** It could not be taken out of its archive, whose original goes along instead. */
  | { kind: 'inArchive' };

export function isShown(fate: Fate | undefined): fate is Shown {
  return fate?.kind === 'onPages' || fate?.kind === 'inside' || fate?.kind === 'opened';
}

export function leftOut(reason: LeftOutReason): Whereabouts {
  return { kind: 'leftOut', reason };
}

/** Unset where only the pages stand for the file. */
export function whereaboutsOf(fate: Fate | undefined): Whereabouts | undefined {
  if (isShown(fate)) return fate.original;
  return fate?.kind === 'result' || fate?.kind === 'inArchive' ? undefined : fate;
}

/** The fate with the file's bytes in another place. What shows its content stays. */
export function withWhereabouts(fate: Fate | undefined, whereabouts: Whereabouts): Fate {
  return isShown(fate) ? { ...fate, original: whereabouts } : whereabouts;
}

/** The fate once the content is shown. An original that was to go along still does. */
export function shownAs(kind: Shown['kind'], fate: Fate | undefined): Fate {
  return { kind, original: whereaboutsOf(fate) };
}

const STATUS: Record<Fate['kind'], Content['status']> = {
  onPages: 'converted',
  inside: 'converted',
  opened: 'converted',
  result: 'converted',
  embedded: 'embedded',
  extraResult: 'embedded',
  inArchive: 'embedded',
  leftOut: 'skipped',
};

/** As `contents` says it. Before the job's end a part may have no fate yet. */
export function statusOf(fate: Fate | undefined): Content['status'] {
  return fate ? STATUS[fate.kind] : 'skipped';
}
