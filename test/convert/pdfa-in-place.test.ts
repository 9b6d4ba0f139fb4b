import { pdfText, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';
import { handMade, stream } from './pdf-fixtures.ts';

const page = (drawing: string, font = 'Helvetica', more: Record<number, string> = {}) =>
  handMade({
    1: '<</Type/Catalog/Pages 2 0 R/MarkInfo<</Marked true>>/StructTreeRoot 7 0 R/OCProperties<</OCGs[6 0 R]/D<</OFF[6 0 R]>>>>>>',
    2: '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    3: '<</Type/Page/Parent 2 0 R/MediaBox[0 0 300 200]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>/XObject<</X 8 0 R>>>>>>',
    4: stream(drawing),
    5: `<</Type/Font/Subtype/Type1/BaseFont/${font}>>`,
    6: '<</Type/OCG/Name(Internal)>>',
    7: '<</Type/StructTreeRoot/K<</S/P/Pg 3 0 R/K 0>>>>',
    ...more,
  });
const says = (words: string) => `/P<</MCID 0>>BDC BT /F1 14 Tf 20 150 Td (${words}) Tj ET EMC`;
const toPdfa = (pdf: Buffer) => converted({ 'a.pdf': pdf }, { template: 'x2pdfa' });
const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);
const wordEnds = (pdf: string | Buffer) =>
  [...String(runOnPdf(pdf, 'pdftotext', (path) => ['-bbox', path, '-'])).matchAll(/xMax="(\d+\.\d).*>(.*)</g)].map(
    ([, end, word]) => [word, end],
  );

test.each(['Helvetica', 'Times-BoldItalic', 'Courier', 'Symbol'])('%s is embedded in place', async (font) => {
  const input = page(says('abc def'), font);
  const outcome = await toPdfa(input);
  expect(codes(outcome)).toEqual([]);
  expect(String(runOnPdf(outcome.pdf, 'pdffonts', (path) => [path]))).toMatch(/TrueType.* yes yes yes/);
  expect(wordEnds(outcome.pdf)).toHaveLength(2);
  expect(wordEnds(outcome.pdf)).toEqual(wordEnds(input));
});

test('a redrawn page does not show a hidden layer, and its file says that the tags are lost', async () => {
  const form = stream('0 g 100 20 100 60 re f', '/Subtype/Form/BBox[0 0 300 200]/OC 6 0 R');
  const outcome = await toPdfa(page(`0 0 0 1 k ${says('Price')} /X Do`, 'Helvetica', { 8: form }));
  const spot = ['-gray', '-r', '72', '-x', '150', '-y', '150', '-W', '1', '-H', '1'];
  expect(runOnPdf(outcome.pdf, 'pdftoppm', (path) => [...spot, path]).at(-1)).toBeGreaterThan(250);
  expect(codes(outcome)).toContain('TAGS_LOST');
}, 30_000);

const [right, wrong] = [page(says('Right')), page(says('Wrong'))];
const longer = page(says('Wrong') + ' '.repeat(2000));
test.each([
  ['after a save that broke off', [wrong.subarray(0, 500), right]],
  ['after a whole one', [wrong, right]],
  ['before a save that broke off', [right, wrong.subarray(0, 500)]],
  ['over a longer one', [right, longer.subarray(right.length)]],
])('a PDF that was saved %s is read alone', async (_, pieces) => {
  const outcome = await converted({ 'a.pdf': Buffer.concat(pieces) });
  expect(pdfText(outcome.pdf).trim()).toBe('Right');
  expect(outcome.warnings).toMatchObject([{ code: 'PDF_REPAIRED', message: expect.stringContaining('another PDF') }]);
});
