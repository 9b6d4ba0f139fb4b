import type { FormatContext } from '../formats/format.ts';
import { findRender } from '../formats/registry.ts';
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
import { loadProofreader, proofread } from '../proof/proofread.ts';
import { defineStep } from './step.ts';

/** Gives nothing for a part inside a container that cannot be converted. Its `fault` then says why. */
async function renderFile(part: FilePart, pagesBefore: number, context: FormatContext): Promise<Pdf | undefined> {
  const renderPart = await findRender(part.mediaType);
  return attempt(part, async () => {
    if (!renderPart) throw unsupported(part.mediaType);
    loadProofreader(part, context);
    const pdf = await renderPart(part, context);
    checkLimit(context.workspace.limits, 'maxPages', pagesBefore + pdf.pageCount);
    await proofread(part, pdf, context);
    const { maxDpi } = context.options;
    if (maxDpi) await (await import('./lighten.ts')).scalePicturesDown(pdf, part, maxDpi, context.workspace);
    return pdf;
  });
}

/** A page that says why the part is not shown, with the file embedded, and a warning. */
async function renderNotice(part: FilePart, context: FormatContext): Promise<Pdf> {
  const pdf = await (await import('../formats/notice.ts')).render(part, context);
  embed(standInFor(part).part, pdf);
  if (part.fate?.kind !== 'inArchive') part.fate = { kind: 'embedded', notice: true };
  noteFault(part, context.workspace);
  return pdf;
}

async function renderOrEmbed(part: FilePart, pagesBefore: number, context: FormatContext): Promise<PdfPart> {
  const pdf = part.fault ? undefined : await renderFile(part, pagesBefore, context);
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
    const first = new Set<Part>(files.filter(({ companions }) => companions?.length));
    const rendered = new Map<Part, PdfPart>();
    let pages = 0;
    for (const [index, part] of [...first, ...parts.filter((other) => !first.has(other))].entries()) {
      if (part.kind === 'file' && isEmptyAttachment(part)) {
        part.fate = leftOut('empty');
      } else if (part.kind === 'file' && part.shownBy) {
        part.fate = shownAs('inside', part.fate);
      } else {
        const made = part.kind === 'pdf' ? part : await renderOrEmbed(part, pages, { options, workspace, engines });
        rendered.set(part, made);
        pages += made.pdf.pageCount;
      }
      context.progress((index + 1) / parts.length);
    }
    if (options.dropBlankPages) await dropBlankPages(rendered, workspace);
    return parts.flatMap((part) => rendered.get(part) ?? []);
  },
});
