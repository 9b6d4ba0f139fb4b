import { availableParallelism } from 'node:os';
import { degrees, type PDFPage } from 'pdf-lib';
import { Tesseract, type GreyPicture, type Recognised } from '../../engines/tesseract.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { viewOf, type View } from '../../pdf/pages/geometry.ts';
import { TextLayer } from '../../pdf/pages/text-layer.ts';
import { POINTS_PER_INCH, withRenderer } from '../../pdf/render/renderer.ts';
import { readLines } from './hocr.ts';

// Tesseract reads best at 300 dpi, and gains nothing beyond 400.
const [GOOD_DPI, MAX_DPI] = [300, 400];
// A4 at 300 dpi. A larger page is enlarged less: it is a photo or a poster, with letters to match.
const ENLARGED_PIXELS = 9e6;
// A2 at 300 dpi, for which Tesseract needs some hundred megabytes.
const MAX_PIXELS = 36e6;
// Tesseract counts in 16 bits.
const MAX_SIDE = 32_000;

export interface OcrOptions {
  languages: string[];
  upright: boolean;
}

/** A page that had text already has no hOCR. */
export type PageText = Pick<Recognised, 'text'> & Partial<Recognised>;

function resolutionFor({ width, height }: View, picturePixels: number, maxPixels: number): number {
  const giving = (pixels: number): number => POINTS_PER_INCH * Math.sqrt(pixels / (width * height));
  const wanted = Math.max(giving(picturePixels), Math.min(GOOD_DPI, giving(ENLARGED_PIXELS)));
  // A little below the limit, since the sides are rounded.
  const allowed = giving(Math.min(MAX_PIXELS, 0.98 * maxPixels));
  return Math.min(wanted, MAX_DPI, allowed, (POINTS_PER_INCH * MAX_SIDE) / Math.max(width, height));
}

/** After a failure nothing new starts, and what runs is waited for: it still uses the renderer and the folder. */
async function onAllCores<T>(items: T[], work: (item: T) => Promise<void>): Promise<void> {
  const waiting = items.toReversed();
  const errors: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (let item = waiting.pop(); item !== undefined && errors.length === 0; item = waiting.pop()) {
      await work(item).catch((error: unknown) => errors.push(error));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, lane));
  if (errors.length > 0) throw errors[0];
}

/** Reads the pages that have no text. `write` adds their text layers; it is missing if no word was found. */
export function recognisePdf(
  pdf: Pdf,
  { languages, upright }: OcrOptions,
  workspace: Workspace,
  progress: (share: number) => void,
): Promise<{ texts: PageText[]; write?: () => void }> {
  const tesseract = new Tesseract(() => workspace.newPath(), workspace.limits.engineTimeout);
  return withRenderer(pdf, workspace.limits, async (renderer) => {
    const pages = pdf.document.getPages();
    const texts: PageText[] = pages.map((_, index) => ({ text: renderer.text(index) }));
    const scans = [...pages.entries()].filter(([index]) => !renderer.hasText(index, texts[index]?.text));
    if (scans.length > 0) await tesseract.checkLanguages(upright ? [...languages, 'osd'] : languages);
    const changes: ((layer: TextLayer) => void)[] = [];
    let done = 0;
    await onAllCores(scans, async ([index, page]) => {
      const view = viewOf(page);
      const dpi = resolutionFor(view, renderer.picturePixels(index), workspace.limits.maxPixels);
      const render = (turns: number): GreyPicture => ({
        ...renderer.render(index, { dpi, grey: true, turns, withoutName: true }),
        dpi,
      });
      let picture = render(0);
      const turns = upright ? await tesseract.turnsToUpright(picture) : 0;
      if (turns) picture = render(turns);
      const recognised = await tesseract.recognise(picture, languages);
      const name = texts[index]?.text.trim();
      texts[index] = name ? { ...recognised, text: `${name}\n${recognised.text}` } : recognised;
      const pixels = { width: picture.width, height: picture.height };
      if (recognised.text.trim()) changes[index] = placing(page, view.rotation + 90 * turns, recognised.hocr, pixels);
      progress(++done / scans.length);
    });
    const write = (): void => {
      const layer = new TextLayer(pdf.edit());
      changes.forEach((change) => change(layer));
      layer.finish();
    };
    return changes.length > 0 ? { texts, write } : { texts };
  });
}

/** A function of its own, so that what it returns does not keep the page's picture in memory. */
function placing(
  page: PDFPage,
  rotation: number,
  hocr: string,
  pixels: { width: number; height: number },
): (layer: TextLayer) => void {
  return (layer) => {
    page.setRotation(degrees(rotation % 360));
    layer.add(page, readLines(hocr), pixels);
  };
}
