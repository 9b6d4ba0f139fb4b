import { DocgateError } from '../../errors.ts';
import { attemptOrFail } from '../parts/faults.ts';
import { checkLedger } from '../parts/ledger.ts';
import type { FilePart, Part } from '../parts/part.ts';
import type { Note } from '../parts/warnings.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import type { Area } from '../pdf/pages/area.ts';
import { overlap, viewOf } from '../pdf/pages/geometry.ts';
import { hasTags } from '../pdf/tags/read.ts';
import { keepIfChangeLoses } from '../steps/edit-pdfs.ts';
import { assemble } from '../steps/merge/assemble.ts';
import { render } from '../steps/render.ts';
import type { StepContext } from '../steps/step.ts';
import { unpack } from '../steps/unpack.ts';
import type { DriftGuard } from './drift.ts';
import { leaveOutFiles } from './embedded.ts';
import type { PageChoice, Section } from './plan.ts';

const TAGS_REDACTED = 'It is redacted, so its accessibility tags are removed: they may repeat what was blacked out.';

/** One sequence, with the title of the element that it is in. */
export interface Use {
  title: string;
  choice: PageChoice;
}

/** How one input is opened. `index` is its place among the inputs. */
interface Opening {
  index: number;
  /** The job's parameters that change nothing on the pages. */
  password: unknown;
  passwords: unknown;
  proof: unknown;
  tagged: boolean;
  pagesBefore: number;
  guard: DriftGuard;
}

/** An input as it was converted, with what the export wants of it. Pages go by their index. */
export interface Opened {
  part: FilePart;
  pdf: Pdf;
  chosen: Set<number>;
  areas: Map<number, Area[]>;
  notes: Note[];
}

/** An input, converted and redacted, and holding only the embedded files that may go along. */
export interface Source {
  part: FilePart;
  pdf: Pdf;
  redacted: boolean;
  /** Warnings that may name what the export leaves out. The job shows them, and no result does. */
  withheld: Note[];
}

export function usesOf(sections: Section[], uses: Map<number, Use[]> = new Map()): Map<number, Use[]> {
  for (const { title, sequences, children } of sections) {
    for (const choice of sequences) {
      const own = uses.get(choice.input) ?? [];
      own.push({ title, choice });
      uses.set(choice.input, own);
    }
    usesOf(children, uses);
  }
  return uses;
}

function checkPages({ title, choice }: Use, { name }: FilePart, { pageCount }: Pdf): void {
  const { pageIndices = [], bookmarks = [], annotations = [] } = choice;
  const named = [...pageIndices, ...[...bookmarks, ...annotations].map(({ pageIndex }) => pageIndex)];
  const beyond = named.find((index) => index >= pageCount);
  if (beyond === undefined) return;
  const message = `The element "${title}" names the page index ${beyond}, but the last of ${name} is ${pageCount - 1}.`;
  throw new DocgateError('INVALID_REQUEST', `${message} Pages count from 0. Correct the element, and export again.`);
}

function redactionsOf(uses: Use[], pdf: Pdf): Map<number, Area[]> {
  const areas = new Map<number, Area[]>();
  for (const { title, choice } of uses) {
    for (const { type, pageIndex, x, y, width, height } of choice.annotations ?? []) {
      if (type !== 'redaction') continue;
      const page = viewOf(pdf.document.getPage(pageIndex));
      if (!overlap([x, y, x + width, y + height], [0, 0, page.width, page.height])) {
        const size = `${Math.round(page.width)} by ${Math.round(page.height)} points`;
        const message = `A redaction of the element "${title}" misses the page with index ${pageIndex}, which is ${size}.`;
        throw new DocgateError('INVALID_REQUEST', `${message} Draw it again, and export again.`);
      }
      areas.set(pageIndex, [...(areas.get(pageIndex) ?? []), { x, y, width, height }]);
    }
  }
  return areas;
}

/** The steps of `x2pdf`, with its defaults: a client has counted its pages and measured its areas on that result. */
async function convert(
  part: FilePart,
  { index, password, passwords, proof, tagged, pagesBefore, guard }: Opening,
  context: StepContext,
): Promise<Pdf> {
  const given = Object.entries({ password, passwords }).filter(([, value]) => typeof value === 'string');
  const secrets = Object.fromEntries(given);
  let parts: Part[] = [part];
  for (const step of [unpack, render]) {
    const options = step === render ? { ...guard.renderOptions(index, part), proof, tagged } : {};
    const run = step.configure({ ...options, ...secrets });
    if (typeof run !== 'function') throw run;
    parts = await run(parts, context);
  }
  const pdfs = parts.filter((made) => made.kind === 'pdf');
  const merged = await assemble([part], pdfs, context.workspace, pagesBefore);
  checkLedger([part], [merged]);
  return merged.pdf;
}

export async function openInput(part: FilePart, uses: Use[], opening: Opening, context: StepContext): Promise<Opened> {
  const { notes } = context.workspace;
  const said = notes.length;
  const pdf = await convert(part, opening, context).catch((error: unknown) => {
    const title = uses[0]?.title ?? part.name;
    if (!(error instanceof DocgateError) || title === part.name) throw error;
    throw new DocgateError(error.code, `The element "${title}": ${error.message}`, { cause: error.cause });
  });
  await opening.guard.check(opening.index, part, pdf);
  for (const use of uses) checkPages(use, part, pdf);
  const chosen = new Set(uses.flatMap(({ choice }) => choice.pageIndices ?? pdf.document.getPageIndices()));
  return { part, pdf, chosen, areas: redactionsOf(uses, pdf), notes: notes.splice(said) };
}

/** What an export redacts or leaves out must not come back in a warning, not even in one that only the job shows. */
function withoutQuotes(note: Note): Note {
  return { ...note, message: note.unquoted ?? note.message };
}

export async function toSource({ part, pdf, chosen, areas, notes }: Opened, workspace: Workspace): Promise<Source> {
  const said = workspace.notes.length;
  const redacted = areas.size > 0;
  const isWhole = !redacted && chosen.size === pdf.pageCount;
  workspace.notes.push(...(isWhole ? notes : notes.map(withoutQuotes)));
  if (isWhole) {
    if (part.mediaType === 'application/pdf') keepIfChangeLoses(part, pdf, workspace);
    return { part, pdf, redacted, withheld: [] };
  }
  const safe = await attemptOrFail(part, async () => {
    leaveOutFiles(pdf, part, redacted ? undefined : chosen, workspace);
    if (!redacted) return pdf;
    if (hasTags(pdf.document)) workspace.warn(part, 'TAGS_LOST', TAGS_REDACTED);
    const { redactedCopy } = await import('../pdf/redact/redact.ts');
    return redactedCopy(pdf, areas, workspace.limits, (message) => workspace.warn(part, 'REDACTED', message));
  });
  return { part, pdf: safe, redacted, withheld: workspace.notes.splice(said) };
}
