import { statSync } from 'node:fs';
import { checkLimit } from '../limits.ts';
import { partsAmong } from '../parts/originals.ts';
import { withDescendants, type FilePart } from '../parts/part.ts';
import { hasStaleNumbers, STALE_NUMBERS } from '../parts/stale-numbers.ts';
import type { Note } from '../parts/warnings.ts';
import type { Workspace } from '../parts/workspace.ts';
import { Pdf } from '../pdf/document.ts';
import { appendPdf } from '../pdf/merge/merge.ts';
import { finishTagged } from '../pdf/tags/finish.ts';
import type { StepContext } from '../steps/step.ts';
import type { Parameters } from '../templates/template.ts';
import { shareRedactions } from './copies.ts';
import { describe } from './describe.ts';
import { DriftGuard } from './drift.ts';
import { gather } from './gather.ts';
import { groupBy, layOut, leavesOf, oneLine, placesOf, type Entry } from './layout.ts';
import type { DossierPlan } from './plan.ts';
import { addSections } from './sections.ts';
import { openInput, toSource, usesOf, type Opened, type Source } from './sources.ts';
import { tableOfContents } from './table-of-contents.ts';

const LONGEST_NAME = 200;

async function openSources(
  plan: DossierPlan,
  { password, passwords, proof, tagged }: Parameters,
  context: StepContext,
): Promise<Source[]> {
  const { inputs, limits } = context.workspace;
  const uses = usesOf(plan.sections);
  const opened: Opened[] = [];
  const guard = new DriftGuard(plan.layouts, limits);
  const quiet = { ...context, progress: (): void => undefined };
  let [pagesBefore, taken] = [0, 0];
  for (const [index, part] of inputs.entries()) {
    const own = uses.get(index) ?? [];
    const opening = { index, password, passwords, proof, tagged: tagged === true, pagesBefore, guard };
    const input = await openInput(part, own, opening, quiet);
    pagesBefore += input.pdf.pageCount;
    for (const { choice } of own) taken += choice.pageIndices?.length ?? input.pdf.pageCount;
    checkLimit(limits, 'maxPages', taken);
    context.progress(opened.push(input) / (inputs.length + 1));
  }
  await guard.report();
  await shareRedactions(opened, plan.originals ?? [], limits);
  const sources: Source[] = [];
  for (const input of opened) sources.push(await toSource(input, context.workspace));
  return sources;
}

/** A mail's cover was made for the mail alone, and its marks were measured on that, so it is not made anew. */
function warnOfStaleNumbers(entries: Entry[], workspace: Workspace): void {
  for (const [source, leaves] of groupBy(leavesOf(entries), (leaf) => leaf.source)) {
    const places = placesOf(leaves);
    if (!hasStaleNumbers(source.pdf, withDescendants([source.part]), (index) => places.get(index))) continue;
    const note: Note = { code: 'PAGE_NUMBERS_STALE', message: STALE_NUMBERS, part: source.part };
    // The name of a redacted file may be what was removed.
    if (source.redacted) source.withheld.push(note);
    else workspace.note(note);
  }
}

/**
 * Binds the workspace's inputs into one PDF, which takes their place, so that no step can reach an original.
 * Answers with the warnings that the job shows but no result may.
 */
export async function bind(plan: DossierPlan, parameters: Parameters, context: StepContext): Promise<Note[]> {
  const { workspace } = context;
  const sources = await openSources(plan, parameters, context);
  const title = oneLine(plan.title);
  const bound: FilePart = {
    kind: 'file',
    name: `${[...title.replace(/[/\\]/g, '-')].slice(0, LONGEST_NAME).join('')}.pdf`,
    mediaType: 'application/pdf',
    size: 0,
    path: workspace.newPath(),
    children: [],
  };
  const pdf = await Pdf.create();
  if (plan.tableOfContents) {
    await appendPdf(pdf, await tableOfContents(title, layOut(plan.sections, sources, 0), bound, context));
  }
  const entries = layOut(plan.sections, sources, pdf.pageCount);
  checkLimit(
    workspace.limits,
    'maxPages',
    entries.reduce((sum, { pages }) => sum + pages, pdf.pageCount),
  );
  warnOfStaleNumbers(entries, workspace);
  await gather(pdf, entries, workspace);
  if (parameters.tagged === true) finishTagged(pdf.edit(), workspace.renderOptions.locale);
  describe(pdf, plan);
  await pdf.save(bound.path);
  bound.madeFrom = { embeds: partsAmong(pdf.embedded) };
  bound.size = statSync(bound.path).size;
  addSections(bound, entries);
  workspace.inputs.splice(0, Infinity, bound);
  return sources.flatMap(({ withheld }) => withheld);
}
