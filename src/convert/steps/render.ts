import { DocgateError } from '../../errors.ts';
import { formatOptions, type FormatContext } from '../formats/format.ts';
import { findRender } from '../formats/registry.ts';
import { checkLimit } from '../limits.ts';
import { attempt, blame } from '../parts/faults.ts';
import { pdfPart, type FilePart, type Part } from '../parts/part.ts';
import type { Pdf } from '../pdf/document.ts';
import { defineStep } from './step.ts';

async function renderFile(part: FilePart, pagesBefore: number, context: FormatContext): Promise<Pdf | undefined> {
  const renderPart = await findRender(part.mediaType);
  return attempt(part, async () => {
    if (!renderPart) {
      const message = `The format ${part.mediaType} is not supported. Save the file as a PDF, a picture or text.`;
      throw new DocgateError('UNSUPPORTED_FORMAT', message);
    }
    const pdf = await renderPart(part, context);
    checkLimit(context.workspace.limits, 'maxPages', pagesBefore + pdf.pageCount);
    return pdf;
  });
}

async function renderOrEmbed(part: FilePart, pagesBefore: number, context: FormatContext): Promise<Pdf> {
  const pdf = part.fault ? undefined : await renderFile(part, pagesBefore, context);
  if (part.fault && context.options.onUnconvertible === 'fail') throw blame(part, part.fault);
  part.status = pdf ? 'converted' : 'embedded';
  return pdf ?? (await import('../formats/notice.ts')).render(part, context);
}

export const render = defineStep({
  name: 'render',
  description: 'Makes a PDF of each file. An attachment that cannot be converted gets a notice page and is embedded.',
  options: formatOptions,
  takesFiles: true,
  outcomes: ['completed'],
  async run(parts, options, context): Promise<Part[]> {
    const { workspace, engines } = context;
    const rendered: Part[] = [];
    let pages = 0;
    for (const part of parts) {
      const made =
        part.kind === 'pdf' ? part : pdfPart(await renderOrEmbed(part, pages, { options, workspace, engines }), part);
      pages += made.pdf.pageCount;
      context.progress(rendered.push(made) / parts.length);
    }
    return rendered;
  },
});
