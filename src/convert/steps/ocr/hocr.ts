import sax from 'sax';
import { transformBox } from '../../pdf/pages/geometry.ts';
import type { Line, PixelBox } from '../../pdf/pages/text-layer.ts';
import { turningPixels, type Size } from './prepare.ts';

function property(title: string, name: string): number[] {
  const values = new RegExp(`(?:^|; )${name} ([^;]+)`).exec(title)?.[1];
  return values?.split(' ').map(Number) ?? [];
}

/** Tesseract nests a span for each word in a span for each line. */
export function readLines(hocr: string): Line[] {
  const lines: Line[] = [];
  let word: Line['words'][number] | undefined;
  const parser = sax.parser(false, { lowercase: true });
  parser.onopentag = ({ name, attributes }): void => {
    if (name !== 'span') return;
    const { title = '', class: kind } = attributes as Record<string, string>;
    const box = property(title, 'bbox') as PixelBox;
    if (kind === 'ocrx_word') {
      const [confidence = 0] = property(title, 'x_wconf');
      lines.at(-1)?.words.push((word = { box, text: '', confidence }));
      return;
    }
    const [slope = 0, offset = 0] = property(title, 'baseline');
    const [[angle = 0], [size = 0]] = [property(title, 'textangle'), property(title, 'x_size')];
    lines.push({ box, angle, baseline: [slope, offset], size, words: [] });
  };
  parser.ontext = (text): void => {
    if (word) word.text += text.trim();
  };
  parser.onclosetag = (name): void => {
    if (name === 'span') word = undefined;
  };
  parser.write(hocr).close();
  return lines;
}

/** The first box is the page's. */
export function withPageSize(hocr: string, { width, height }: Size): string {
  return hocr.replace(/; bbox 0 0 \d+ \d+/, `; bbox 0 0 ${width} ${height}`);
}

/** The hOCR of a picture, for that picture turned clockwise about its middle, and cut to the size `to`. */
export function turnHocr(hocr: string, from: Size, degrees: number, to: Size): string {
  if (degrees === 0) return hocr;
  const matrix = turningPixels(from, degrees, to);
  const within = (value: number, side: number): number => Math.round(Math.min(Math.max(value, 0), side));
  const turnTitle = (title: string, kind: string): string => {
    const box = transformBox(matrix, property(title, 'bbox') as PixelBox);
    const edges = box.map((edge, at) => within(edge, at % 2 ? to.height : to.width));
    const moved = title.replace(/bbox [^;]+/, `bbox ${edges.join(' ')}`);
    if (kind !== 'span' || title.includes('x_wconf')) return moved;
    // A line's baseline is given from a corner of its box, and no longer holds.
    const [angle = 0] = property(title, 'textangle');
    const textangle = Number(((angle - degrees + 720) % 360).toFixed(1));
    return `${moved.replace(/; (baseline|textangle) [^;]+/g, '')}; textangle ${textangle}`;
  };
  return hocr.replace(
    /<(div|p|span)( [^>]*?title=)(["'])(.*?)\3/g,
    (_, kind: string, before: string, quote: string, title: string) =>
      `<${kind}${before}${quote}${turnTitle(title, kind)}${quote}`,
  );
}

/** One hOCR document of several that have one page each. A page that was not recognised is undefined. */
export function joinHocr(pages: (string | undefined)[]): string {
  const bodies = pages.map((hocr, index) =>
    hocr
      ?.slice(hocr.indexOf('<body>') + '<body>'.length, hocr.lastIndexOf('</body>'))
      // The picture was a scratch file.
      .replace(/image "[^"]*"; /, '')
      .replace('ppageno 0', `ppageno ${index}`)
      .replace(/( id='[a-z]+_)1/g, `$1${index + 1}`),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<html xmlns="http://www.w3.org/1999/xhtml">
 <head>
  <title>OCR</title>
  <meta http-equiv="Content-Type" content="text/html;charset=utf-8"/>
  <meta name="ocr-system" content="tesseract"/>
  <meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word"/>
 </head>
 <body>${bodies.join('')}</body>
</html>
`;
}
