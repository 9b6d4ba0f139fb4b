import { degrees, type PDFPage } from 'pdf-lib';
import { MAX_SIDE, Tesseract, type Recognised } from '../../engines/tesseract.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { viewOf, type View } from '../../pdf/pages/geometry.ts';
import { TextLayer } from '../../pdf/pages/text-layer.ts';
import { POINTS_PER_INCH, withRenderer, type Renderer } from '../../pdf/render/renderer.ts';
import { turnHocr } from './hocr.ts';
import { turnedSize, turningPixels, type Size } from './prepare.ts';
import { readPage, type Reading } from './read-page.ts';
import { surveyOf } from './survey.ts';

// Tesseract reads best at 300 dpi, and gains nothing beyond 400.
const [GOOD_DPI, MAX_DPI] = [300, 400];
// A4 at 300 dpi. A larger page is enlarged less: it is a photo or a poster, with letters to match.
const ENLARGED_PIXELS = 9e6;
// A2 at 300 dpi, for which Tesseract needs some hundred megabytes.
const MAX_PIXELS = 36e6;
// A page with text is a stamped scan if pictures cover this share of it, and the text has no more characters than this.
const [SCAN_SHARE, STAMP_CHARACTERS] = [0.5, 300];

export interface OcrOptions {
  languages: string[];
  upright: boolean;
}

/** A page that had text already has no hOCR. */
export type PageText = Pick<Recognised, 'text'> & Partial<Recognised>;

export interface RecognisedPdf {
  texts: PageText[];
  /** The indices of the pages that have ink, but gave no or doubtful text. */
  uncertain: number[];
  /** Adds the text layers. It is missing if no word was found. */
  write?: () => void;
}

function mayBeStampedScan(renderer: Renderer, index: number, text: string): boolean {
  if (text.replace(/\s/g, '').length > STAMP_CHARACTERS) return false;
  const { pictureShare, hasHiddenText } = renderer.makeup(index);
  return pictureShare >= SCAN_SHARE && !hasHiddenText;
}

function resolutionFor({ width, height }: View, picturePixels: number, maxPixels: number): number {
  const giving = (pixels: number): number => POINTS_PER_INCH * Math.sqrt(pixels / (width * height));
  const wanted = Math.max(giving(picturePixels), Math.min(GOOD_DPI, giving(ENLARGED_PIXELS)));
  // A little below the limit, since the sides are rounded.
  const allowed = giving(Math.min(MAX_PIXELS, 0.98 * maxPixels));
  return Math.min(wanted, MAX_DPI, allowed, (POINTS_PER_INCH * MAX_SIDE) / Math.max(width, height));
}

/** After a failure nothing new starts, and what runs is waited for: it still uses the renderer and the folder. */
async function onCores<T>(cores: number, items: T[], work: (item: T) => Promise<void>): Promise<void> {
  const waiting = items.toReversed();
  const errors: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (let item = waiting.pop(); item !== undefined && errors.length === 0; item = waiting.pop()) {
      await work(item).catch((error: unknown) => errors.push(error));
    }
  };
  await Promise.all(Array.from({ length: cores }, lane));
  if (errors.length > 0) throw errors[0];
}

/** Reads the pages that have no text, and the scans that have only a stamp. */
export function recognisePdf(
  pdf: Pdf,
  { languages, upright }: OcrOptions,
  workspace: Workspace,
  progress: (share: number) => void,
): Promise<RecognisedPdf> {
  const tesseract = new Tesseract(() => workspace.newPath(), workspace.limits.engineTimeout);
  return withRenderer(pdf, workspace.limits, async (renderer) => {
    const pages = pdf.document.getPages();
    const texts: PageText[] = pages.map((_, index) => ({ text: renderer.text(index) }));
    const scans = [...pages.entries()].filter(([index]) => {
      const text = texts[index]?.text ?? '';
      return !renderer.hasText(index, text) || mayBeStampedScan(renderer, index, text);
    });
    if (scans.length > 0) await tesseract.checkLanguages(upright ? [...languages, 'osd'] : languages);
    const changes: ((layer: TextLayer) => void)[] = [];
    const uncertain: number[] = [];
    const recognise = async (index: number, page: PDFPage): Promise<void> => {
      const own = texts[index]?.text.trim() ?? '';
      const dpi = resolutionFor(viewOf(page), renderer.picturePixels(index), workspace.limits.maxPixels);
      const picture = { ...renderer.render(index, { dpi, grey: true, withoutText: true }), dpi };
      const survey = surveyOf(picture);
      // Under real text, a picture without lines of print is a background, such as a slide's.
      const hasText = renderer.hasText(index, own);
      if (hasText && !survey.hasLines) return;
      const reading = await readPage(tesseract, languages, picture, survey);
      if (reading.isDoubtful && (survey.hasInk || reading.text.trim())) uncertain.push(index);
      const turns = upright ? reading.turns : 0;
      const pixels = { width: picture.width, height: picture.height };
      const hocr = turnHocr(reading.hocr, reading.size, 90 * turns - reading.degrees, turnedSize(pixels, 90 * turns));
      texts[index] = { hocr, text: own ? `${own}\n${reading.text}` : reading.text };
      if (reading.text.trim()) changes[index] = placing(page, reading, pixels, turns);
    };
    let done = 0;
    await onCores(workspace.cores(), scans, async ([index, page]) => {
      await recognise(index, page);
      progress(++done / scans.length);
    });
    uncertain.sort((a, b) => a - b);
    const write = (): void => {
      const layer = new TextLayer(pdf.edit());
      changes.forEach((change) => change(layer));
      layer.finish();
    };
    return changes.length > 0 ? { texts, uncertain, write } : { texts, uncertain };
  });
}

/** A function of its own, so that what it returns does not keep the page's picture in memory. */
function placing(page: PDFPage, reading: Reading, pixels: Size, turns: number): (layer: TextLayer) => void {
  return (layer) => {
    layer.add(page, reading.lines, pixels, turningPixels(reading.size, -reading.degrees, pixels));
    page.setRotation(degrees((viewOf(page).rotation + 90 * turns) % 360));
  };
}
