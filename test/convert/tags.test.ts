import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import type { Section } from '../../src/convert/export/plan.ts';
import { built } from '../support/built.ts';
import { base64Entity, entity, message, multipart } from '../support/mime.ts';
import { checkPdf, runOnPdf } from '../support/pdf.ts';
import { brokenRules, ruleNumber } from '../support/verapdf.ts';
import { folderWith, type Files } from './harness.ts';
import { flatOdf, paragraph } from './office-samples.ts';
import { handMade, rewritten, stream, words } from './pdf-fixtures.ts';
import { withSteps } from './with-steps.ts';
import { p, run, wordFile } from './word-samples.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { loadTemplate } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

const converter = new Converter();
afterAll(() => converter.close());

async function convert(files: Files, parameters = {}, sequences?: Section['sequences']) {
  const folder = folderWith(files);
  const sections = [{ title: 'All', sequences: sequences ?? [], children: [] }];
  const { results, warnings } = await converter.convert({
    template: await loadTemplate('x2pdf', undefined),
    parameters,
    inputs: Object.keys(files).map((name) => ({ name, path: join(folder, name) })),
    dossier: sequences && { title: 'Export', tableOfContents: false, metadata: {}, sections },
    workDir: folderWith({}),
    limits: readSettings(),
  });
  checkPdf(results[0]!.path);
  return { pdf: results[0]!.path, codes: warnings.map(({ code }) => code) };
}

const info = (pdf: string, option = '-isodates') => runOnPdf(pdf, 'pdfinfo', (path) => [option, path]).toString();
const structure = (pdf: string) => info(pdf, '-struct-text');
const spoken = (pdf: string) => [...structure(pdf).matchAll(/^ *"(.*)"$/gm)].map(([, text]) => text);
const unpacked = (pdf: string) => rewritten(pdf, '--qdf', '--object-streams=disable').toString('latin1');
const marked = (text: string) => stream(`/P <</MCID 0>> BDC BT /F1 12 Tf 20 100 Td (${text}) Tj ET EMC`);

/** Two pages in one section. The first has a link and a type of its own, which stands for `role`. */
const tagged = (label: string, role = 'H1', changes: Record<number, string> = {}) =>
  handMade({
    1: `<</Type/Catalog/Pages 2 0 R/StructTreeRoot 8 0 R/MarkInfo<</Marked true>>/Lang(x-${label})>>`,
    2: '<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2/MediaBox[0 0 300 200]/Resources<</Font<</F1 6 0 R>>>>>>',
    3: '<</Type/Page/Parent 2 0 R/Contents 5 0 R/StructParents 0/Annots[12 0 R]>>',
    4: '<</Type/Page/Parent 2 0 R/Contents 7 0 R/StructParents 1>>',
    5: marked(`${label} one`),
    6: '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
    7: marked(`${label} two`),
    8: `<</Type/StructTreeRoot/K 9 0 R/RoleMap<</Own/${role}>>/ParentTree<</Nums[0[10 0 R]1[11 0 R]2 13 0 R]>>>>`,
    9: '<</S/Sect/P 8 0 R/K[10 0 R 13 0 R 11 0 R]/T(SecretOfBoth)/A<</O/Table/Summary(SecretSummary)>>>>',
    10: '<</S/Own/P 9 0 R/Pg 3 0 R/K 0/Alt(SecretOfFirst)>>',
    11: '<</S/P/P 9 0 R/K<</Type/MCR/Pg 4 0 R/MCID 0>>/ActualText(SecretOfSecond)>>',
    12: '<</Type/Annot/Subtype/Link/Rect[0 0 9 9]/A<</S/URI/URI(https://example.com/)>>/StructParent 2>>',
    13: '<</S/Link/P 9 0 R/Pg 3 0 R/K<</Type/OBJR/Obj 12 0 R>>>>',
    ...changes,
  });

test('merging keeps the order, roles, languages and links of each tree', async () => {
  const { pdf, codes } = await convert({ 'a.pdf': tagged('a'), 'b.pdf': tagged('b', 'Quote') });
  expect(codes).toEqual([]);
  expect(info(pdf)).toMatch(/Title: +a\.pdf\n.*Tagged: +yes/s);
  expect(spoken(pdf)).toEqual(['a one', 'a two', 'b one', 'b two']);
  expect(structure(pdf)).toMatch(/H1.*Link.*Object.*Quote.*Link.*Object/s);
  const keys = [...unpacked(pdf).matchAll(/\/StructParents? (\d+)/g)].map(([, number]) => Number(number));
  expect(keys.sort()).toEqual([0, 1, 2, 3, 4, 5]);
  expect(unpacked(pdf)).toMatch(/\/Lang \(x-b\)/);
});

test.each([
  [{}, []],
  [{ tagged: true }, ['TAGS_LOST']],
])('with an untagged page and %j, tags stay but the claim goes', async (parameters, expected) => {
  const plain = tagged('b', 'P', { 1: '<</Type/Catalog/Pages 2 0 R>>', 5: words('plain') });
  const { pdf, codes } = await convert({ 'a.pdf': tagged('a'), 'b.pdf': plain, 'c.pdf': tagged('c') }, parameters);
  expect(codes).toEqual(expected);
  expect(info(pdf)).toMatch(/Tagged: +no/);
  expect(spoken(pdf)).toEqual(['a one', 'a two', 'c one', 'c two']);
});

test('a tree that runs in a circle and names no content is reported', async () => {
  const circle = tagged('b', 'P', { 9: '<</S/Sect/P 8 0 R/K[9 0 R]>>' });
  const { pdf, codes } = await convert({ 'a.pdf': tagged('a'), 'b.pdf': circle });
  expect(codes).toEqual(['TAGS_LOST']);
  expect(info(pdf)).toMatch(/Tagged: +no/);
});

test('a page that is left out takes along every text that speaks of it', async () => {
  const { pdf } = await withSteps({ 'a.pdf': tagged('a') }, ['select', { pages: '2' }], ['stamp', { text: 'Copy' }]);
  expect(info(pdf)).toMatch(/Tagged: +yes/);
  expect(spoken(pdf)).toEqual(['a two']);
  expect(unpacked(pdf).match(/Secret\w+/g)).toEqual(['SecretOfSecond']);
});

test('an export is read in the order of its pages, repeated ones included', async () => {
  const sequences = [
    { input: 0, pageIndices: [0] },
    { input: 1, pageIndices: [1, 0] },
    { input: 0, pageIndices: [1, 1] },
  ];
  const { pdf } = await convert({ 'a.pdf': tagged('a'), 'b.pdf': tagged('b') }, {}, sequences);
  expect(info(pdf)).toMatch(/Tagged: +yes/);
  expect(spoken(pdf)).toEqual(['a one', 'b two', 'b one', 'a two', 'a two']);
});

test('redaction leaves no text of any tag', async () => {
  const files = { 'a.pdf': tagged('a') };
  expect(unpacked((await convert(files, {}, [{ input: 0 }])).pdf).match(/Secret\w+/g)).toHaveLength(4);
  const redaction = { type: 'redaction', pageIndex: 0, x: 10, y: 80, width: 90, height: 30 } as const;
  const { pdf, codes } = await convert(files, { tagged: true }, [{ input: 0, annotations: [redaction] }]);
  expect(codes).toContain('TAGS_LOST');
  expect(info(pdf)).toMatch(/Tagged: +no/);
  expect(unpacked(pdf)).not.toMatch(/Secret|StructElem|a one/);
});

const photo = () =>
  sharp({ create: { width: 300, height: 200, channels: 3, background: 'teal' } })
    .withExif({ IFD2: { DateTimeOriginal: '2019:05:04 10:20:30', OffsetTimeOriginal: '+02:00' } })
    .jpeg()
    .toBuffer();

test('a mail with its cover, body and attachments is tagged, and lacks only the mark of PDF/UA', async () => {
  const mail = message(
    multipart(
      'mixed',
      entity('Content-Type: text/html', '<p>The roof leaks. <a href="https://example.com/">Details</a></p>'),
      base64Entity('application/octet-stream; name=letter.docx', await wordFile(p(run('Dear all')))),
      base64Entity('text/csv; name=costs.csv', 'Item,Price\nTiles,30\nNails,2\n'),
      base64Entity('image/jpeg; name=roof.jpg', await photo()),
    ),
  );
  const { pdf, codes } = await convert({ 'claim.eml': mail }, { tagged: true });
  expect(codes).toEqual([]);
  expect(info(pdf)).toMatch(/Title: +A claim\n.*Tagged: +yes/s);
  expect(structure(pdf)).toMatch(/A claim.*letter\.docx.*The roof leaks.*Dear all.*TH.*Item.*TD.*Tiles.*Figure/s);
  expect(readFileSync(pdf, 'latin1')).not.toContain('pdfuaid');
  expect(brokenRules([{ pdf, profile: 'ua1' }])[0]!.map(ruleNumber)).toEqual(['5-1']);
});

test('a result has the title and the dates of its document, or the name and none', async () => {
  const dates = '<meta:creation-date>2020-01-02T03:04:05</meta:creation-date><dc:date>2021-06-07T08:09:10</dc:date>';
  const spaces =
    'xmlns:meta="urn:oasis:names:tc:opendocument:xmlns:meta:1.0" xmlns:dc="http://purl.org/dc/elements/1.1/"';
  const meta = `<office:meta ${spaces}><dc:title>Offer</dc:title>${dates}</office:meta>`;
  const infoOf = async (files: Files) => info((await convert(files)).pdf);
  expect(await infoOf({ 'a.fodt': flatOdf('text', paragraph('Hello'), meta) })).toMatch(
    /Title: +Offer\n.*CreationDate: +2020-01-02T03:04:05.*ModDate: +2021-06-07T08:09:10.*Tagged: +no/s,
  );
  expect(await infoOf({ 'roof.jpg': await photo() })).toMatch(
    /Title: +roof\.jpg\n.*CreationDate: +2019-05-04T08:20:30/s,
  );
  const undated = { 'a.docx': await wordFile(p(run('Hello'))), 'a.txt': 'Hello', 'a.html': '<p>Hello</p>' };
  for (const [name, content] of Object.entries(undated)) {
    expect((await infoOf({ [name]: content })).match(/^(Title|\w+Date):.*/gm)).toEqual([expect.stringContaining(name)]);
  }
});
