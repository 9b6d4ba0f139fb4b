import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { built } from '../support/built.ts';
import { picture } from '../support/documents.ts';
import { pdfBookmarks, pdfPageCount, pdfText, runOnPdf } from '../support/pdf.ts';
import { folderWith } from './harness.ts';
import { warmConverter } from './office-harness.ts';
import {
  cell,
  docx,
  flatOdf,
  frame,
  linkingDocuments,
  paragraph,
  row,
  saveAs,
  sheet,
  slide,
  textBox,
  wordParagraph,
} from './office-samples.ts';

const { detectMediaType } =
  await built<typeof import('../../src/convert/detect/detect.ts')>('convert/detect/detect.js');

const convert = warmConverter();
const WORDS = 'Grüße aus Köln';
const folder = folderWith({
  'a.fodt': flatOdf('text', paragraph(WORDS)),
  'a.fods': flatOdf('spreadsheet', sheet('Sums', row(cell(WORDS)))),
  'a.fodp': flatOdf('presentation', slide(textBox(WORDS))),
});
const FILTERS = {
  'a.fodt': {
    doc: 'MS Word 97',
    docx: 'MS Word 2007 XML',
    odt: 'writer8',
    rtf: 'Rich Text Format',
    xml: 'MS Word 2003 XML',
  },
  'a.fods': { xls: 'MS Excel 97', xlsx: 'Calc MS Excel 2007 XML', ods: 'calc8' },
  'a.fodp': { ppt: 'MS PowerPoint 97', pptx: 'Impress MS PowerPoint 2007 XML', odp: 'impress8' },
};
const LOCKED = ['doc', 'docx', 'odt', 'xls', 'xlsx', 'pptx'].map((extension) => `locked.${extension}`);
const SAVED = Object.entries(FILTERS).flatMap(([source, filters]) =>
  Object.entries(filters).flatMap(([extension, filter]) =>
    [`a.${extension}`, ...LOCKED.filter((name) => name === `locked.${extension}`)].map(
      (name): [string, string, string] => [name, source, filter],
    ),
  ),
);
const OPEN = SAVED.map(([name]) => name).filter((name) => !LOCKED.includes(name));
const sample = (name: string) => readFileSync(join(folder, name));
const pictures = (pdf: string) => runOnPdf(pdf, 'pdfimages', (path) => ['-list', path]).toString();
const objects = (pdf: string) => runOnPdf(pdf, 'qpdf', (path) => ['--json', '--warning-exit-0', path]).toString();

beforeAll(() => saveAs(folder, SAVED));

test.each([...OPEN, ...Object.keys(FILTERS)])('%s converts, whatever it is called', async (name) => {
  const { pdf, warnings } = await convert('attachment.dat', sample(name));
  expect(pdfText(pdf)).toContain(WORDS);
  expect(warnings).toEqual([]);
});

test('a workbook that is called a mail is still a workbook', async () => {
  expect(await detectMediaType(join(folder, 'a.xls'), 'a.msg')).toBe('application/vnd.ms-excel');
});

test('a workbook in the XML of Excel 2003 converts', async () => {
  const space = 'urn:schemas-microsoft-com:office:spreadsheet';
  const { pdf } = await convert(
    'export.xls',
    `<?xml version="1.0"?><Workbook xmlns="${space}" xmlns:ss="${space}"><Worksheet ss:Name="A"><Table><Row><Cell>
    <Data ss:Type="String">${WORDS}</Data></Cell></Row></Table></Worksheet></Workbook>`,
  );
  expect(pdfText(pdf)).toContain(WORDS);
  expect(pdfText(pdf)).not.toContain('Workbook');
});

test.each(LOCKED)('%s opens only with its password', async (name) => {
  await expect(convert(name, sample(name))).rejects.toMatchObject({ code: 'PASSWORD_REQUIRED' });
  await expect(convert(name, sample(name), { password: 'wrong' })).rejects.toMatchObject({ code: 'PASSWORD_REQUIRED' });
  const passwords = { password: 'wrong', passwords: 'sesame' };
  expect(pdfText((await convert('nameless', sample(name), passwords)).pdf)).toContain(WORDS);
});

test.each(OPEN.filter((name) => !name.endsWith('.xml')))('%s fails as damaged when it is cut off', async (name) => {
  const half = sample(name).subarray(0, sample(name).length / 2);
  await expect(convert(name, half)).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
});

test.each(['docx', 'doc', 'xls', 'xlsx', 'ppt', 'pptx', 'odt'])(
  'noise called .%s fails as damaged',
  async (extension) => {
    const noise = Buffer.from(Array.from({ length: 3000 }, (_, at) => (at * at * 31 + at * 7 + 3) % 251));
    await expect(convert(`a.${extension}`, noise)).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
  },
);

test('a document with macros converts', async () => {
  const file = await docx(wordParagraph(WORDS), [], 'application/vnd.ms-word.document.macroEnabled');
  expect(pdfText((await convert('a.docm', file)).pdf)).toContain(WORDS);
});

test('fitSheetsToWidth puts all columns on one page', async () => {
  const wide = flatOdf('spreadsheet', sheet('Wide', row(cell('x').repeat(25))));
  expect(pdfPageCount((await convert('a.fods', wide)).pdf)).toBeGreaterThan(1);
  expect(pdfPageCount((await convert('a.fods', wide, { fitSheetsToWidth: true })).pdf)).toBe(1);
});

test('headings, links, comments and the bytes of a JPEG are kept', async () => {
  const jpeg = await picture(2400, 1200).jpeg().toBuffer();
  const image = frame(`<draw:image><office:binary-data>${jpeg.toString('base64')}</office:binary-data></draw:image>`);
  const body = [
    '<text:h text:outline-level="1">Findings</text:h>',
    paragraph('<text:a xlink:href="https://example.com/terms">Terms</text:a>'),
    paragraph(`Sum<office:annotation>${paragraph('Check this')}</office:annotation>`),
    paragraph(image),
  ];
  const { pdf } = await convert('a.fodt', flatOdf('text', body.join('')));
  expect(JSON.stringify(pdfBookmarks(pdf))).toContain('Findings');
  expect(objects(pdf)).toContain('https://example.com/terms');
  expect(objects(pdf)).toContain('Check this');
  expect(readFileSync(pdf).includes(jpeg)).toBe(true);
});

test('what the pages do not show raises warnings', async () => {
  const styles = `<office:automatic-styles>
    <style:style style:name="sheet" style:family="table"><style:table-properties table:display="false"/></style:style>
    <style:style style:name="slide" style:family="drawing-page"><style:drawing-page-properties presentation:visibility="hidden"/></style:style>
    <style:style style:name="text" style:family="text"><style:text-properties text:display="none"/></style:style>
    </office:automatic-styles>`;
  const sheets = [
    sheet('Ranged', row(cell('in')) + row(cell('out')), 'table:print-ranges="Ranged.A1:Ranged.A1"'),
    sheet('Whole', row(cell('in')), 'table:print-ranges="Whole.A1:Whole.B2"'),
    sheet('Folded', row(cell('in')) + row(cell('out'), 'table:visibility="collapse"')),
    sheet('Secret', row(cell('out')), 'table:style-name="sheet"'),
  ];
  const notes = `<presentation:notes>${textBox('Say hello', 'presentation:class="notes"')}</presentation:notes>`;
  const slides = slide(textBox('One') + notes) + slide(textBox('Two'), 'draw:style-name="slide"');
  const said = async (file: string) => (await convert('a', file)).warnings.map(({ message }) => message);
  expect(await said(flatOdf('spreadsheet', sheets.join(''), styles))).toEqual([
    'Hidden sheets are not shown (Secret).',
    'Hidden or filtered rows and columns are not shown (Folded).',
    'Cells outside the print range are not shown (Ranged).',
  ]);
  expect(await said(flatOdf('presentation', slides, styles))).toEqual([
    'Hidden slides are not shown (slide 2).',
    'Speaker notes are not shown (slide 1).',
  ]);
  expect(await said(flatOdf('text', paragraph('A <text:span text:style-name="text">B</text:span>'), styles))).toEqual([
    'Hidden text is not shown (formatted as hidden).',
  ]);
});

test('a macro that would run on opening does not', async () => {
  const scripts = `<office:scripts><office:script script:language="ooo:Basic"><ooo:libraries>
    <ooo:library-embedded ooo:name="Standard"><ooo:module ooo:name="M"><ooo:source-code>Sub Main
    ThisComponent.Text.String = "Macro ran"
    End Sub</ooo:source-code></ooo:module></ooo:library-embedded></ooo:libraries></office:script>
    <office:event-listeners><script:event-listener script:language="ooo:script" script:event-name="dom:load"
    xlink:href="vnd.sun.star.script:Standard.M.Main?language=Basic&amp;location=document"/></office:event-listeners></office:scripts>`;
  expect(pdfText((await convert('a.fodt', flatOdf('text', paragraph(WORDS), scripts))).pdf).trim()).toBe(WORDS);
});

describe('a document that links to other content', () => {
  async function expectOnlyOwnContent(base: string) {
    for (const [name, content] of Object.entries(await linkingDocuments(base))) {
      const { pdf, warnings } = await convert(name, content);
      expect(`${name}: ${pdfText(pdf)}`).toContain('Own words');
      expect(`${name}: ${pdfText(pdf)}${pictures(pdf)}`).not.toMatch(/MARKER| 78 +54 /);
      if (name.startsWith('picture')) expect(warnings).toMatchObject([{ code: 'REMOTE_CONTENT_BLOCKED' }]);
    }
  }

  test('reads no local file', async () => {
    const png = await picture(78, 54).png().toBuffer();
    await expectOnlyOwnContent(
      `file://${folderWith({ 'picture.png': png, 'text.txt': 'MARKER', 'table.csv': 'MARKER' })}`,
    );
  });

  test('opens no connection', async () => {
    let connections = 0;
    const server = createServer((_, response) => response.end('MARKER')).on('connection', () => connections++);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    try {
      await expectOnlyOwnContent(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
      expect(connections).toBe(0);
    } finally {
      server.close();
    }
  });
});
