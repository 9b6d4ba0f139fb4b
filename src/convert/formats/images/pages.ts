import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { readMetadata, writeMetadata } from '../../pdf/metadata/metadata.ts';
import type { PicturePage, Setting } from '../../pdf/pages/picture-layout.ts';
import { picturesToPdf, type Picture } from '../../pdf/pages/picture.ts';
import { tagPagesAsFigures } from '../../pdf/tags/figures.ts';
import type { FormatContext } from '../format.ts';
import { pictureDates } from './dates.ts';

const COMPRESSED = /^application\/(gzip|x-bzip2|x-xz|zstd)$/;

/** A picture that was only compressed, as `scan.tif.gz`, still stands alone. */
function isAttached({ parent }: FilePart): boolean {
  if (!parent) return false;
  return !COMPRESSED.test(parent.mediaType) || parent.children.length > 1 || isAttached(parent);
}

export function settingFor(part: FilePart, { options: { pageSize, pictureSize } }: FormatContext): Setting {
  if (pictureSize === 'original') return { pageSize, manner: 'own' };
  return { pageSize, manner: isAttached(part) ? 'attached' : 'lone' };
}

export async function addName(pdf: Pdf, pages: PicturePage[], part: FilePart, context: FormatContext): Promise<void> {
  if (!pages.some(({ hasRoomForName }) => hasRoomForName)) return;
  // Loaded late, so that a lone picture needs no fonts.
  const { writeName } = await import('../../pdf/pages/picture-name.ts');
  if (writeName(pdf, pages, part.name, context.options.locale).length === 0) return;
  const message = 'No font has some characters of its name, so they show as boxes. Install a font that has them.';
  context.workspace.warn(part, 'MISSING_GLYPHS', message);
}

/** The pages of a file's pictures, within the limit. */
export async function renderPictures(pictures: Picture[], part: FilePart, context: FormatContext): Promise<Pdf> {
  const onPage = (count: number): void => checkLimit(context.workspace.limits, 'maxPages', count);
  const { pdf, pages } = await picturesToPdf(pictures, settingFor(part, context), onPage);
  await addName(pdf, pages, part, context);
  if (context.options.tagged) tagPagesAsFigures(pdf, part.name, context.options.locale);
  writeMetadata(pdf.edit(), { ...readMetadata(pdf.document), title: part.name, ...pictureDates(part.path) });
  return pdf;
}
