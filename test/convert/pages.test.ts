import { built } from '../support/built.ts';
import { pdfAttachment, pdfBookmarks, pdfPageSizes, pdfPageTexts, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';
import { handMade, inspect, rich, stream } from './pdf-fixtures.ts';
import { withSteps } from './with-steps.ts';

const { Pdf } = await built<typeof import('../../src/convert/pdf/document.ts')>('convert/pdf/document.js');
const { transformPoint, viewOf } = await built<typeof import('../../src/convert/pdf/pages/geometry.ts')>(
  'convert/pdf/pages/geometry.js',
);
const { parsePageRanges } = await built<typeof import('../../src/convert/pdf/pages/page-ranges.ts')>(
  'convert/pdf/pages/page-ranges.js',
);

const TURNS = [0, 90, 180, 270];
// The blue quarter is a pattern, and the content leaves its graphics state changed and unrestored.
const QUARTERS = `1 0 0 rg 50 130 150 100 re f 0 1 0 rg 200 130 150 100 re f /Pattern cs /P scn 50 30 150 100 re f
  1 1 0 rg 200 30 150 100 re f 3 0 0 3 0 0 cm q`;
const cropped = {
  'a.pdf': handMade({
    1: '<</Type/Catalog/Pages 2 0 R>>',
    2: `<</Type/Pages/Kids[5 0 R 6 0 R 7 0 R 8 0 R]/Count 4/MediaBox[-10 -10 500 400]/CropBox[350 230 50 30]
        /Resources<</Pattern<</P 4 0 R>>>>>>`,
    3: stream(QUARTERS),
    4: `<</PatternType 2/Shading<</ShadingType 2/ColorSpace/DeviceRGB/Coords[50 0 200 0]
        /Function<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 1]/C1[0 0 1]>>>>>>`,
    ...Object.fromEntries(
      TURNS.map((turn, at) => [5 + at, `<</Type/Page/Parent 2 0 R/Contents 3 0 R/Rotate ${turn}>>`]),
    ),
  }),
};
const SHOWN = [
  ['red', 'green', 'blue', 'yellow'],
  ['blue', 'red', 'yellow', 'green'],
  ['yellow', 'blue', 'green', 'red'],
  ['green', 'yellow', 'red', 'blue'],
];
const NAMES: Record<string, string> = { ff0000: 'red', '00ff00': 'green', '0000ff': 'blue', ffff00: 'yellow' };

/** The colours of each page's quarters. `pdfQuarterColours` scales a rotated page by the wrong edges. */
function colours(pdf: string) {
  return ['1', '2', '3', '4'].map((page) => {
    const ppm = runOnPdf(pdf, 'pdftoppm', (path) => ['-r', '6', '-f', page, '-l', page, path]);
    const [width, height] = ppm.toString('latin1', 3, 12).split(/\s/, 2).map(Number) as [number, number];
    const pixels = ppm.subarray(-3 * width * height);
    return [0, 1, 2, 3].map((quarter) => {
      const at = 3 * (((height * (quarter < 2 ? 1 : 3)) >> 2) * width + ((width * (quarter % 2 ? 3 : 1)) >> 2));
      return NAMES[pixels.toString('hex', at, at + 3)];
    });
  });
}

test('page ranges can be open, reversed and name the last page', () => {
  expect(parsePageRanges('1-2, 7,8-,last-7,-1', 9)).toEqual([0, 1, 6, 7, 8, 8, 7, 6, 0]);
});

test.each(['', '0', '1,,2', '-', '1 2', 'a', '2-10'])('the range "%s" is refused', (text) => {
  expect(() => parsePageRanges(text, 9)).toThrow(/not a page range|last page is 9/);
});

test.each([
  [0, [600, 400], [50, 30, 350, 230]],
  [90, [400, 600], [350, 30, 50, 230]],
  [-180, [600, 400], [350, 230, 50, 30]],
  [630, [400, 600], [50, 230, 350, 30]],
])('a cropped page with a user unit, turned by %d, has its displayed size and corners', async (turn, size, corners) => {
  const page = `<</Type/Page/Parent 2 0 R/MediaBox[0 30 500 400]/CropBox[50 0 350 230]/UserUnit 2/Rotate ${turn}>>`;
  const { width, height, matrix } = viewOf((await Pdf.load(rich('a', { 3: page }))).document.getPage(0));
  expect([width, height]).toEqual(size);
  expect([...transformPoint(matrix, 0, 0), ...transformPoint(matrix, width, height)]).toEqual(corners);
});

test('rotating adds to the rotation that a page has', async () => {
  const { pdf } = await withSteps(cropped, ['rotate', { angle: -90 }], ['fit']);
  expect(colours(pdf)).toEqual([SHOWN[3], ...SHOWN.slice(0, 3)]);
});

test.each([
  ['horizontal', 1],
  ['vertical', 2],
])('a %s flip mirrors rotated and cropped pages as they are displayed', async (direction, swap) => {
  const { pdf } = await withSteps(cropped, ['flip', { direction }], ['fit']);
  expect(colours(pdf)).toEqual(SHOWN.map((page) => page.map((_, at) => page[at ^ swap])));
});

test('fitting moves links and their destinations along', async () => {
  const { pdf } = await withSteps({ 'a.pdf': rich('a'), 'b.txt': 'B' }, ['fit', { pageSize: 'Letter' }]);
  expect(pdfPageSizes(pdf)).toEqual([
    [792, 612],
    [792, 612],
    [612, 792],
  ]);
  const link = inspect(pdf).annotations[0]![0] as Record<string, number[]>;
  expect(link['/Rect']!.map(Math.round)).toEqual([0, 42, 24, 66]);
  expect(link['/Dest']!.slice(2, 4).map(Math.round)).toEqual([32, 496]);
});

test('a stamp stands upright in the same displayed corner of every page', async () => {
  const { pdf } = await withSteps(cropped, ['stamp', { text: 'Ж{page}/{pages}', position: 'bottom-right' }]);
  const boxes = runOnPdf(pdf, 'pdftotext', (path) => ['-cropbox', '-bbox', path, '-']).toString();
  const found = [...boxes.matchAll(/xMax="(.*?)" yMax="(.*?)">(.*?)</g)];
  expect(found.map(([, x, y, text]) => [text, Math.round(Number(x) / 10), Math.round(Number(y) / 10)])).toEqual([
    ['Ж1/4', 28, 18],
    ['Ж2/4', 18, 28],
    ['Ж3/4', 28, 18],
    ['Ж4/4', 18, 28],
  ]);
});

test('selecting reorders pages, and bookmarks and contents follow', async () => {
  const files = { 'a.pdf': rich('a'), 'b.txt': 'Bee', 'c.txt': 'Sea' };
  const { pdf, contents } = await withSteps(files, ['select', { pages: 'last,2' }]);
  expect(pdfPageTexts(pdf).map((text) => text.trim())).toEqual(['Sea', 'a two']);
  expect(pdfBookmarks(pdf).at(-1)).toMatchObject({ title: 'c.txt', page: 1 });
  expect(contents.map(({ status, firstPage, pages }) => [status, firstPage, pages])).toEqual([
    ['converted', 2, 1],
    ['skipped', undefined, undefined],
    ['converted', 1, 1],
  ]);
});

test('split names results by range, keeps embedded files and warns of pages left out', async () => {
  const files = { 'a.pdf': rich('a'), 'b.txt': 'Bee', 'c.txt': 'Sea' };
  const { results, warnings, pdf } = await converted(files, { template: 'split', parameters: { ranges: '1-2,4-' } });
  expect(results).toMatchObject([
    { name: 'a-1-2.pdf', pages: 2 },
    { name: 'a-4.pdf', pages: 1 },
  ]);
  expect(pdfAttachment(pdf, 'data.txt').toString()).toBe('a data');
  expect(warnings).toMatchObject([{ code: 'PAGES_DROPPED', message: expect.stringContaining(': 3.') as string }]);
});

test('split gives one PDF a page unless told otherwise', async () => {
  const { results } = await converted({ 'a.pdf': rich('a') }, { template: 'split' });
  expect(results.map(({ name }) => name)).toEqual(['a-1.pdf', 'a-2.pdf']);
});

test('a wrong page count fails a strict check and is a warning in a lenient one', async () => {
  await expect(withSteps(cropped, ['validate-pages', { max: 3 }])).rejects.toThrow(/a.pdf.*is 4.*at most 3/);
  const { warnings } = await withSteps(
    cropped,
    ['validate-pages', { min: 4, max: 4 }],
    ['validate-pages', { min: 5, strict: false }],
  );
  expect(warnings).toMatchObject([{ code: 'WRONG_PAGE_COUNT' }]);
});
