import { DocgateError } from '../../errors.ts';
import { lineage, type FilePart, type Part } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { StepContext } from '../steps/step.ts';
import { fitsAny } from '../steps/wildcard.ts';
import type { PlannedStep } from '../templates/plan.ts';

function fileOf(part: Part): FilePart {
  return part.kind === 'pdf' ? part.source : part;
}

function typesOf(parts: Part[]): string {
  return [...new Set(parts.map(({ mediaType }) => mediaType))].join(', ') || 'nothing';
}

/** Puts what a step made where the parts stood that it came from, among those that passed the step by. */
function inOriginalOrder(parts: Part[], given: Set<Part>, made: Part[], kept: Map<Part, Part>): Part[] {
  const places = new Map<Part, number>();
  const slots = parts.map((part, index): Part[] => {
    if (!given.has(part)) return [part];
    places.set(part, index);
    if (!places.has(fileOf(part))) places.set(fileOf(part), index);
    const copy = kept.get(part);
    return copy ? [copy] : [];
  });
  let place = parts.findIndex((part) => given.has(part));
  for (const part of made) {
    const origin = [...lineage(fileOf(part)), part].findLast((one) => places.has(one));
    place = Math.max(place, (origin && places.get(origin)) ?? 0);
    slots[place]?.push(part);
  }
  return slots.flat();
}

/** Steps change PDFs in place, so what must outlast one unchanged is copied first. */
export async function unchangedBy({ step }: PlannedStep, parts: Part[], workspace: Workspace): Promise<Part[]> {
  if (step.readsOnly || parts.every(({ kind }) => kind !== 'pdf')) return parts;
  const { copyPdf } = await import('./copy-pdf.ts');
  const copies: Part[] = [];
  for (const part of parts)
    copies.push(part.kind === 'pdf' ? { ...part, pdf: await copyPdf(part.pdf, workspace) } : part);
  return copies;
}

/** Runs one step under its `only`, `keep` and `required`, and answers with all parts that are live after it. */
export async function runStep(planned: PlannedStep, parts: Part[], context: StepContext): Promise<Part[]> {
  const { node, step, run } = planned;
  const { id, only = '*' } = node;
  const given = parts.filter((part) => !(part.kind === 'file' && part.kept) && fitsAny(only, part.mediaType));
  const noResult = (cause: string): DocgateError =>
    new DocgateError('UNSUPPORTED_FORMAT', `Step ${id} gave no result, but the template requires one. ${cause}`);
  if (!run || (given.length === 0 && node.only)) {
    if (node.required) throw noResult(`It takes ${[only].flat().join(', ')}, and found ${typesOf(parts)}.`);
    context.setOutcome('skipped');
    return parts;
  }
  if (!step.takesFiles && given.every(({ kind }) => kind !== 'pdf')) {
    const message = `Step ${id} takes PDFs that the step render has made or read, but was given none`;
    throw new DocgateError('INVALID_REQUEST', `${message} (only files: ${typesOf(given)}). Put render before it.`);
  }
  const sources = node.keep ? await unchangedBy(planned, given, context.workspace) : [];
  const made = await run(given, context);
  if (node.required && made.length === 0) throw noResult(`It found nothing in ${typesOf(given)}.`);
  if (given.length === parts.length && !node.keep) return made;

  const live = new Set(made);
  const kept = new Map<Part, Part>();
  for (const [index, part] of given.entries()) {
    const source = sources[index];
    if (source && !live.has(source))
      kept.set(part, source.kind === 'pdf' ? source : { ...source, kept: true, madeFrom: { bytesOf: [source] } });
  }
  return given.length === 0 ? [...parts, ...made] : inOriginalOrder(parts, new Set(given), made, kept);
}
