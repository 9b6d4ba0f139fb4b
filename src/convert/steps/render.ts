import type { Engines } from '../engines/supervisor.ts';
import type { FormatContext } from '../formats/format.ts';
import { engineFor, findRender, hasRenderer } from '../formats/registry.ts';
import { unsupported } from '../formats/unsupported.ts';
import { checkLimit } from '../limits.ts';
import { introduceCompanions } from '../parts/assets.ts';
import { leftOut, shownAs } from '../parts/fate.ts';
import { attempt, attemptOrFail, blame } from '../parts/faults.ts';
import { noteFault, standInFor } from '../parts/fault-notes.ts';
import { renderOptions } from '../parts/options.ts';
import { embed } from '../parts/originals.ts';
import { pdfPart, withDescendants, type FilePart, type Part, type PdfPart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { loadProofreader, Proofreader } from '../proof/proofread.ts';
import { planCovers } from './covers-ahead.ts';
import { Schedule } from './schedule.ts';
import { defineStep } from './step.ts';

/** Asks for a part's pages, once those of all parts before it are counted. */
type Rendering = (pagesBefore: number) => Promise<Pdf>;

async function renderFile(part: FilePart, context: FormatContext, onPages: (count: number) => void): Promise<Pdf> {
  const renderPart = await findRender(part.mediaType);
  if (!renderPart) throw unsupported(part.mediaType);
  loadProofreader(part, context);
  const proofreader = new Proofreader(part, context);
  const engines: Engines = {
    use(engine, work): ReturnType<typeof work> {
      const answer = context.engines.use(engine, work);
      proofreader.readAhead();
      return answer;
    },
  };
  const pdf = await renderPart(part, { ...context, engines }).finally(() => proofreader.settled());
  onPages(pdf.pageCount);
  await proofreader.check(pdf);
  const { maxDpi } = context.options;
  if (maxDpi) await (await import('./lighten.ts')).scalePicturesDown(pdf, part, maxDpi, context.workspace);
  return pdf;
}

/**
 * Plans the work on these files. Whenever it is done, its notes and errors count only when the pages are asked for,
 * so that a job ends the same on any number of cores.
 */
function planFiles(files: FilePart[], schedule: Schedule, context: FormatContext): Map<Part, Rendering> {
  const { options, workspace } = context;
  let pagesMade = 0;
  const plan = (part: FilePart): Rendering => {
    const aside = workspace.aside(part);
    let leastPagesBefore = 0;
    let pages = 0;
    const onPages = (count: number): void => {
      pages = count;
      pagesMade += count;
      if (pagesMade > workspace.limits.maxPages) schedule.stopWorkingAhead();
      checkLimit(workspace.limits, 'maxPages', leastPagesBefore + count);
    };
    const result = schedule.add(engineFor(part.mediaType), (engines) =>
      renderFile(part, { options, workspace: aside, engines }, onPages),
    );
    return (pagesBefore) => {
      leastPagesBefore = pagesBefore;
      return result().finally(() => {
        workspace.adopt(aside);
        if (pages > 0) checkLimit(workspace.limits, 'maxPages', pagesBefore + pages);
      });
    };
  };
  const readable = files.filter((part) => part.size > 0 && !part.fault && !part.shownBy && hasRenderer(part.mediaType));
  return new Map(readable.map((part) => [part, plan(part)]));
}

/** A page that says why the part is not shown, with the file embedded, and a warning. */
async function renderNotice(part: FilePart, context: FormatContext): Promise<Pdf> {
  const pdf = await (await import('../formats/notice.ts')).render(part, context);
  embed(standInFor(part).part, pdf);
  if (part.fate?.kind !== 'inArchive') part.fate = { kind: 'embedded', notice: true };
  noteFault(part, context.workspace);
  return pdf;
}

async function renderOrEmbed(
  part: FilePart,
  rendering: Rendering | undefined,
  pagesBefore: number,
  context: FormatContext,
): Promise<PdfPart> {
  const pagesOrFault = (): Promise<Pdf> => rendering?.(pagesBefore) ?? Promise.reject(unsupported(part.mediaType));
  const pdf = part.fault ? undefined : await attempt(part, pagesOrFault);
  if (part.fault && context.options.onUnconvertible === 'fail') throw blame(part, part.fault);
  if (!pdf) return pdfPart(await renderNotice(part, context), part);
  part.fate = shownAs('onPages', part.fate);
  pdf.embedded.push(...(part.madeFrom?.embeds ?? []));
  return pdfPart(pdf, part);
}

/** A container may know by itself that a part cannot be converted, as a mail knows that it is encrypted. */
function failOnEmbeddedFaults(inputs: FilePart[]): void {
  for (const part of withDescendants(inputs)) {
    if (part.fault && part.fate?.kind === 'embedded' && !part.fate.notice) throw blame(part, part.fault);
  }
}

/** An export's pages were chosen by a person, and its table of contents counts them. */
function mayBeScan({ mediaType, fate, children }: FilePart): boolean {
  return fate?.kind === 'onPages' && children.length === 0 && /^(image\/|application\/pdf$)/.test(mediaType);
}

/** A file that is blank throughout goes too, unless its archive or its request would be left with no pages. */
async function dropBlankPages(rendered: Map<Part, PdfPart>, workspace: Workspace): Promise<void> {
  const { withoutBlankPages } = await import('./lighten.ts');
  const blankFiles = new Set<FilePart>();
  for (const [part, made] of rendered) {
    if (part.kind !== 'file' || !mayBeScan(part)) continue;
    const pdf = await attemptOrFail(part, () => withoutBlankPages(made.pdf, part, workspace));
    if (pdf) made.pdf = pdf;
    else if (made.pdf.attachments.length === 0) blankFiles.add(part);
  }
  const hasPages = (part: FilePart): boolean =>
    part.cover !== undefined || (rendered.has(part) && !blankFiles.has(part));
  for (const input of workspace.inputs) {
    if (!withDescendants(input.children.length > 0 ? [input] : workspace.inputs).some(hasPages)) continue;
    for (const part of withDescendants([input]).filter((one) => blankFiles.has(one))) {
      rendered.delete(part);
      part.fate = leftOut('blank');
      workspace.warn(part, 'BLANK_PAGES_DROPPED', 'All its pages are blank, and were left out.');
    }
  }
}

function isEmptyAttachment(part: FilePart): boolean {
  return part.size === 0 && part.parent !== undefined && !part.fault;
}

export const render = defineStep({
  name: 'render',
  description:
    'Makes a PDF of each file. An attachment that cannot be converted gets a notice page and is embedded. The options also hold for the pages of each mail, which merge makes.',
  options: renderOptions,
  ignoredOptions: ['attachments'],
  takesFiles: true,
  outcomes: ['completed'],
  async run(parts, options, context): Promise<Part[]> {
    const { workspace, engines } = context;
    workspace.renderOptions = options;
    if (options.onUnconvertible === 'fail') failOnEmbeddedFaults(workspace.inputs);
    const files = parts.filter((part) => part.kind === 'file');
    introduceCompanions(files);
    // Web pages go first, because only then is it known which files they show, and which need pages of their own.
    const first = new Set(files.filter(({ companions }) => companions?.length));
    const rendered = new Map<Part, PdfPart>();
    const formatContext = { options, workspace, engines };
    const schedule = new Schedule(engines, workspace.cores);
    let [pages, done] = [0, 0];
    const takeInOrder = async (some: Part[], renderings: Map<Part, Rendering>): Promise<void> => {
      for (const part of some) {
        if (part.kind === 'file' && isEmptyAttachment(part)) {
          part.fate = leftOut('empty');
        } else if (part.kind === 'file' && part.shownBy) {
          part.fate = shownAs('inside', part.fate);
        } else {
          const made =
            part.kind === 'pdf' ? part : await renderOrEmbed(part, renderings.get(part), pages, formatContext);
          rendered.set(part, made);
          pages += made.pdf.pageCount;
        }
        context.progress(++done / parts.length);
      }
    };
    try {
      // One by one, since each marks the files that it shows.
      for (const page of first) await takeInOrder([page], planFiles([page], schedule, formatContext));
      const others = files.filter((part) => !first.has(part));
      const renderings = planFiles(others, schedule, formatContext);
      planCovers(schedule, workspace);
      await takeInOrder(
        parts.filter((part) => part.kind === 'pdf' || !first.has(part)),
        renderings,
      );
      await schedule.finish();
    } finally {
      await schedule.close();
    }
    if (options.dropBlankPages) await dropBlankPages(rendered, workspace);
    return parts.flatMap((part) => rendered.get(part) ?? []);
  },
});
