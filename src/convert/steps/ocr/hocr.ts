import sax from 'sax';
import type { Line, PixelBox } from '../../pdf/pages/text-layer.ts';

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
      lines.at(-1)?.words.push((word = { box, text: '' }));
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
