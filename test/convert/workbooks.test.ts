import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as SheetJs from '@e965/xlsx';
import CFB from 'cfb';
import { built } from '../support/built.ts';
import { pdfPageCount, pdfPageSizes, pdfPageTexts, pdfText } from '../support/pdf.ts';
import { folderWith } from './harness.ts';
import { warmConverter } from './office-harness.ts';
import { cell, flatOdf, row, sheet, zipOf } from './office-samples.ts';

const { findDifferences } =
  await built<typeof import('../../src/convert/proof/proofread.ts')>('convert/proof/proofread.js');
const { findReader } = await built<typeof import('../../src/convert/proof/registry.ts')>('convert/proof/registry.js');
const { Pdf } = await built<typeof import('../../src/convert/pdf/document.ts')>('convert/pdf/document.js');

const convert = warmConverter();

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPACES = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${RELATIONS}"`;
const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const STYLE = { date: 1, amount: 2, dollars: 3, fixedDate: 4, bordered: 5 };

const links = (...targets: [type: string, target: string][]) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets
    .map(([type, target]) => `<Relationship Id="${type}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;
const text = (words: string) => `<c t="inlineStr"><is><t>${words}</t></is></c>`;
const number = (value: number, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const formula = (source: string, value = '', style = 0) => `<c s="${style}"><f>${source}</f><v>${value}</v></c>`;

function xlsx(rows: string[], { before = '', after = '', settings = '', files = {} } = {}) {
  const formats = [0, 14, 4, 164, 165].map((id) => `<xf numFmtId="${id}" applyNumberFormat="1"/>`).join('');
  return zipOf({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Override PartName="/xl/workbook.xml" ContentType="${XLSX}.main+xml"/></Types>`,
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': links(['worksheet', 'sheet.xml'], ['styles', 'styles.xml']),
    'xl/workbook.xml': `<workbook ${SPACES}><sheets><sheet name="Sums" sheetId="1" r:id="worksheet"/></sheets>
      ${settings}</workbook>`,
    'xl/styles.xml': `<styleSheet ${SPACES}><numFmts><numFmt numFmtId="164" formatCode="$#,##0.00"/>
      <numFmt numFmtId="165" formatCode="yyyy/dd/mm"/></numFmts>
      <fonts><font><sz val="10"/><name val="Arial"/></font></fonts>
      <borders><border/><border><bottom style="thin"/></border></borders><cellStyleXfs><xf/></cellStyleXfs>
      <cellXfs>${formats}<xf borderId="1" applyBorder="1"/></cellXfs></styleSheet>`,
    'xl/sheet.xml': `<worksheet ${SPACES}>${before}<sheetData>
      ${rows.map((cells, at) => `<row r="${at + 1}">${cells}</row>`).join('')}</sheetData>${after}</worksheet>`,
    ...files,
  });
}

async function printed(name: string, content: Buffer | string | Promise<Buffer>, parameters = {}) {
  const { pdf, warnings } = await convert(name, await content, parameters);
  return { pdf, text: pdfText(pdf).replace(/\s+/g, ' ').trim(), codes: warnings.map(({ code }) => code) };
}

/** A binary workbook whose cell has the formula RAND(), and the stored value 98.63. */
function binaryWorkbook(bookType: 'xls' | 'xlsb'): Buffer {
  const book = SheetJs.utils.book_new(SheetJs.utils.aoa_to_sheet([[98.63]]), 'Sums');
  const bytes = SheetJs.write(book, { type: 'buffer', bookType }) as Buffer;
  const container = CFB.read(bytes, { type: 'buffer' });
  const entry = CFB.find(container, bookType === 'xls' ? '/Workbook' : '/xl/worksheets/sheet1.bin')!;
  const hex = Buffer.from(entry.content).toString('hex');
  const rand = '19010000413f00';
  const value = Buffer.from(new Float64Array([98.63]).buffer).toString('hex');
  const edited =
    bookType === 'xls'
      ? hex.replace(/03020e00(.{12}).{16}/, `06001d00$1${value}0100000000000700${rand}`)
      : hex.replace(/(?:0510(.{16}).{16}|020c(.{16}).{8})(?=9201)/, `0921$1$2${value}020007000000${rand}00000000`);
  expect(edited).not.toBe(hex);
  entry.content = Buffer.from(edited, 'hex');
  entry.size = entry.content.length;
  return Buffer.from(CFB.write(container, { type: 'buffer', fileType: bookType === 'xls' ? 'cfb' : 'zip' }) as Buffer);
}

const EXCEL_XML = 'urn:schemas-microsoft-com:office:spreadsheet';
const ODF_FORMULA = `<table:table-cell table:formula="of:=RAND()" office:value-type="float" office:value="98.63">
  <text:p>98.63</text:p></table:table-cell>`;

test.each<[string, () => Buffer | string | Promise<Buffer>]>([
  ['a.xlsx', () => xlsx([formula('RAND()', '98.63')])],
  ['a.xls', () => binaryWorkbook('xls')],
  ['a.xlsb', () => binaryWorkbook('xlsb')],
  ['a.fods', () => flatOdf('spreadsheet', sheet('Sums', row(ODF_FORMULA)))],
  [
    'a.xml',
    () => `<?xml version="1.0"?><Workbook xmlns="${EXCEL_XML}" xmlns:ss="${EXCEL_XML}"><Worksheet ss:Name="A"><Table>
      <Row><Cell ss:Formula="=RAND()"><Data ss:Type="Number">98.63</Data></Cell></Row></Table></Worksheet></Workbook>`,
  ],
])('a formula in %s shows its stored value', async (name, content) => {
  expect(await printed(name, content())).toMatchObject({ text: expect.stringContaining('98.63'), codes: [] });
});

test('only formulas without a stored value are worked out', async () => {
  const cells = formula('RAND()', '20') + formula('A1+1');
  expect(await printed('a.xlsx', xlsx([cells]))).toMatchObject({ text: '20 21', codes: [] });
  const placeholder = xlsx([formula('6*7', '0')], { settings: '<calcPr fullCalcOnLoad="1"/>' });
  expect(await printed('a.xlsx', placeholder)).toMatchObject({ text: '42', codes: [] });
});

test('a page header has the file’s own name, and not the day of the conversion', async () => {
  const after =
    '<headerFooter><oddFooter>&amp;L&amp;F&amp;ROn &amp;D &amp;T page &amp;P of &amp;A</oddFooter></headerFooter>';
  expect((await printed('loan.xlsx', xlsx([text('Loan')], { after }))).text).toBe('Loan loan.xlsx On page 1 of Sums');
});

test('formats follow each job’s locale, but keep their currency and the author’s order of a date', async () => {
  const cells = [number(43528, STYLE.date), number(1234.5, STYLE.amount), number(0.25)];
  const file = await xlsx([...cells, number(1234.5, STYLE.dollars), number(43528, STYLE.fixedDate)]);
  for (const [parameters, expected] of [
    [{ locale: 'de' }, '04.03.2019 1.234,50 0,25 $1.234,50 2019/04/03'],
    [{}, '04/03/2019 1,234.50 0.25 $1,234.50 2019/04/03'],
    [{ locale: 'en-US' }, '3/4/2019 1,234.50 0.25 $1,234.50 2019/04/03'],
  ] as const) {
    expect(await printed('a.xlsx', file, parameters)).toMatchObject({ text: expected, codes: [] });
  }
});

test.each(['', '<sheetProtection sheet="1" password="CC1A"/>'])('narrow cells are whole %s', async (after) => {
  const note = `${'Tiles replaced on the north side. '.repeat(6)}Last`;
  const before = '<cols><col min="1" max="3" width="4" customWidth="1"/></cols>';
  const cells = number(1234567.89, STYLE.amount) + text(note) + text('yes');
  const { text: all, codes } = await printed('a.xlsx', xlsx([cells], { before, after }));
  expect(all).toContain('1,234,567.89');
  expect(all).toContain('Last');
  expect(codes).toEqual([]);
});

test.each([
  ['formulas that give nothing', '<c t="str"><f>""</f><v></v></c>'],
  ['borders', `<c s="${STYLE.bordered}"/>`],
])('rows with only %s make no empty pages', async (_, cells) => {
  const rows = Array.from({ length: 400 }, (_, at) => (at % 2 ? cells : ''));
  expect(pdfPageCount((await printed('a.xlsx', xlsx([text('Roof'), ...rows]))).pdf)).toBe(1);
});

test('a wide sheet turns and repeats its labels, and its neighbour stays upright', async () => {
  const line = (label: string, value: string) => row(cell(label) + cell(value).repeat(20));
  const wide = sheet('Wide', line('Customer', 'Month') + line('Client', 'paid').repeat(70));
  const { pdf, codes } = await printed('a.fods', flatOdf('spreadsheet', wide + sheet('Slim', row(cell('Small')))));
  const isTurned = pdfPageSizes(pdf).map(([width, height]) => width! > height!);
  expect(isTurned).toEqual([true, true, true, true, false]);
  for (const page of pdfPageTexts(pdf).slice(0, 4)) expect(page).toMatch(/Wide[^]*Customer[^]*Client/);
  expect(codes).toEqual([]);
});

test('an embedded file is warned of', async () => {
  const files = { 'xl/_rels/sheet.xml.rels': links(['oleObject', 'embeddings/offer.bin']) };
  expect((await printed('a.xlsx', xlsx([text('Offer')], { files }))).codes).toEqual(['EMBEDDED_OBJECT']);
});

test('SmartArt is printed from its stored shapes, or else warned of', async () => {
  const drawingMl = `${SCHEMAS}/drawingml/2006`;
  const corner = (at: number) => `<col>${at}</col><colOff>0</colOff><row>${at}</row><rowOff>0</rowOff>`;
  const files = {
    'xl/_rels/sheet.xml.rels': links(['drawing', 'drawing.xml']),
    'xl/_rels/drawing.xml.rels': links(['diagramData', 'data.xml'], ['diagramDrawing', 'shapes.xml']),
    'xl/drawing.xml': `<wsDr xmlns="${drawingMl}/spreadsheetDrawing" xmlns:r="${RELATIONS}"><twoCellAnchor>
      <from>${corner(0)}</from><to>${corner(4)}</to><graphicFrame><relIds r:dm="diagramData"/></graphicFrame>
      <clientData/></twoCellAnchor></wsDr>`,
    'xl/data.xml': '<dataModel><dataModelExt relId="diagramDrawing"/></dataModel>',
  };
  const shapes = `<dsp:drawing><dsp:sp modelId="1"><dsp:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="2000000" cy="600000"/>
    </a:xfrm><a:prstGeom prst="rect"/></dsp:spPr><dsp:txBody><a:bodyPr/><a:p><a:r><a:t>Board</a:t></a:r></a:p>
    </dsp:txBody></dsp:sp></dsp:drawing>`;
  const after = '<drawing r:id="drawing"/>';
  const whole = xlsx([], { after, files: { ...files, 'xl/shapes.xml': shapes } });
  expect(await printed('a.xlsx', whole)).toMatchObject({ text: 'Board', codes: [] });
  expect((await printed('a.xlsx', xlsx([], { after, files }))).codes).toContain('CONTENT_NOT_PRINTED');
});

describe('proofreading', () => {
  const SHOWN = ['Not approved', '1,234,567.89', '14/03/2019'];

  function stored(bookType: 'xlsx' | 'xls' | 'ods'): Buffer {
    const amount = { t: 'n', v: 1234567.89, z: '#,##0.00', w: SHOWN[1] };
    const date = { t: 'n', v: 43538, z: 'dd/mm/yyyy', w: SHOWN[2] };
    const book = SheetJs.utils.book_new(SheetJs.utils.aoa_to_sheet([[SHOWN[0]], [amount], [date]]), 'Sums');
    return SheetJs.write(book, { type: 'buffer', bookType }) as Buffer;
  }

  test.each([
    ['nothing', SHOWN, undefined],
    ['a cut text', SHOWN.with(0, 'Not appr'), /approved.*cell A1 of Sums/],
    ['###', SHOWN.with(1, '###'), /1,234,567.89.*cell A2 of Sums/],
    ['a changed digit', SHOWN.with(1, '1,234,567.88'), /1,234,567.89.*printed as.*1,234,567.88/],
    ['a changed date', SHOWN.with(2, '15/03/2019'), /14.*cell A3 of Sums/],
  ])('finds %s', async (_, lines, expected) => {
    const pages = await printed('a.xlsx', xlsx(lines.map(text)));
    const pdf = await Pdf.load(readFileSync(pages.pdf));
    for (const [bookType, mediaType] of [
      ['xlsx', XLSX],
      ['xls', 'application/vnd.ms-excel'],
      ['ods', 'application/vnd.oasis.opendocument.spreadsheet'],
    ] as const) {
      const read = (await findReader(mediaType))!;
      const path = join(folderWith({ input: stored(bookType) }), 'input');
      const source = { path, part: { name: 'a', mediaType }, options: { locale: 'en-GB' } };
      const finding = await findDifferences((add) => read(source as Parameters<typeof read>[0], add), pdf);
      expect([bookType, finding?.message]).toEqual([bookType, expected && expect.stringMatching(expected)]);
    }
  });

  test('knows that hidden columns, and cells outside the print area, are rightly absent', async () => {
    const before = '<cols><col min="2" max="2" width="9" hidden="1"/></cols>';
    const settings = `<definedNames>
      <definedName name="_xlnm.Print_Area" localSheetId="0">Sums!$A$1:$C$1</definedName></definedNames>`;
    const file = xlsx([text('Roof') + number(77) + number(1 / 3), number(88)], { before, settings });
    expect((await printed('a.xlsx', file)).codes).toEqual(['HIDDEN_CONTENT', 'CONTENT_NOT_PRINTED']);
  });
});
