import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { built } from '../support/built.ts';
import { checkPdf, pdfAttachment, pdfBookmarks, pdfPageSizes, pdfPageTexts, pdfText } from '../support/pdf.ts';
import { converted, folderWith } from './harness.ts';
import { inspect, rewritten, rich, stream } from './pdf-fixtures.ts';

const { Pdf } = await built<typeof import('../../src/convert/pdf/document.ts')>('convert/pdf/document.js');
const { appendPdf } = await built<typeof import('../../src/convert/pdf/merge/merge.ts')>('convert/pdf/merge/merge.js');
const { setOutline } =
  await built<typeof import('../../src/convert/pdf/merge/outline.ts')>('convert/pdf/merge/outline.js');

describe('merging two PDFs that clash in every name', () => {
  let pdf: string;
  let seen: ReturnType<typeof inspect>;
  beforeAll(async () => {
    ({ pdf } = await converted({ 'a.pdf': rich('A'), 'b.pdf': rewritten(rich('B'), '--object-streams=generate') }));
    seen = inspect(pdf);
  });

  it('keeps bookmarks with their exact places, state and web addresses', () => {
    expect(pdfBookmarks(pdf)[1]!.children).toMatchObject([
      { title: 'B :-) \\', page: 3, children: [{ title: 'End', page: 4 }] },
      { title: 'Web' },
    ]);
    const dest = [seen.pages[3], '/XYZ', 10, 150, null];
    expect(seen.outlines[1]!.kids[0]).toMatchObject({ open: false, kids: [{ dest }] });
    expect(seen.text).toContain('https://example.com/bookmark');
  });

  it('keeps links within their own document, web links and notes', () => {
    expect(seen.annotations[0]![0]!['/Dest']).toContain(seen.pages[1]);
    expect(seen.annotations[2]![0]!['/Dest']).toContain(seen.pages[3]);
    expect(seen.annotations[2]![1]!['/A']).toMatchObject({ '/URI': 'u:https://example.com/link' });
    const [note, popup] = seen.annotations[3]!;
    expect(note).toMatchObject({ '/Contents': 'u:B note', '/P': seen.pages[3] });
    expect(seen.object(note!['/Popup'])).toBe(popup);
  });

  it('keeps the value and font of each form field', () => {
    expect(seen.fields).toEqual([
      ['name', 'u:A value', 1],
      ['name_2', 'u:B value', 3],
    ]);
    expect(seen.acroform.needappearances).toBe(true);
    expect(seen.annotations[2]![2]!['/DA']).toBe('u:/F1_2 9 Tf 0 g');
    expect(pdfPageTexts(pdf)[2]).toContain('B value');
  });

  it('keeps rotation, boxes, hidden layers and embedded files', () => {
    expect(pdfPageSizes(pdf).slice(2)).toEqual([
      [300, 200],
      [250, 180],
    ]);
    expect(seen.object(seen.pages[3])['/Rotate']).toBe(90);
    expect(pdfText(pdf)).not.toContain('hidden layer');
    expect(['data.txt', '2-data.txt'].map((name) => String(pdfAttachment(pdf, name)))).toEqual(['A data', 'B data']);
  });

  it('holds a font that pages share once for each input', () => {
    expect(seen.text.match(/"\/Helvetica"/g)).toHaveLength(2);
  });
});

it('shows the value of a field that has fonts of its own under a clashing name', async () => {
  const field = '<</Subtype/Widget/FT/Tx/T(name)/V(own font)/Rect[20 20 200 40]/F 4/DR<</Font<</F1 7 0 R>>>>>>';
  const { pdf } = await converted({ 'a.pdf': rich('A'), 'b.pdf': rich('B', { 14: field }) });
  expect(pdfPageTexts(pdf)[2]).toContain('own font');
});

it.each([
  ['an XFA form', '/AcroForm<</Fields[]/XFA 16 0 R>>'],
  ['a portfolio', '/Collection<<>>'],
])('warns when it merges %s, and embeds the original', async (_, entry) => {
  const special = rich('X', { 1: `<</Type/Catalog/Pages 2 0 R${entry}>>` });
  const { pdf, warnings } = await converted({ 'x.pdf': special, 'a.pdf': rich('A') });
  expect(warnings.map(({ code }) => code)).toEqual(['PDF_FEATURES_LOST']);
  expect(pdfAttachment(pdf, 'x.pdf').equals(special)).toBe(true);
});

async function chosen(pageIndices: number[]): Promise<string> {
  const [target, path] = [await Pdf.create(), join(folderWith({}), 'out.pdf')];
  setOutline(target.edit(), await appendPdf(target, await Pdf.load(rich('A')), pageIndices));
  await target.save(path);
  checkPdf(path);
  return path;
}

it('takes nothing of the pages that are not chosen', async () => {
  expect(readFileSync(await chosen([1]), 'latin1')).not.toMatch(/A one|A value|example.com\/link/);
  const first = await chosen([0]);
  expect(readFileSync(first, 'latin1')).not.toMatch(/A two|A note/);
  expect(inspect(first).annotations[0]).toHaveLength(2);
  expect(pdfBookmarks(first)[0]).toMatchObject({ page: 1, children: [] });
});

it('reorders and repeats pages, and their links follow', async () => {
  const pdf = await chosen([1, 0, 1]);
  expect(pdfPageTexts(pdf).map((text) => /one|two/.exec(text)?.[0])).toEqual(['two', 'one', 'two']);
  const { annotations, pages } = inspect(pdf);
  expect(annotations[1]![0]!['/Dest']).toContain(pages[0]);
});

it('turns page links into annotations, except those that lead past the end', async () => {
  const [pdf, path] = [await Pdf.load(rich('A')), join(folderWith({}), 'out.pdf')];
  for (const targetPage of [1, 3]) pdf.pageLinks.push({ pageIndex: 1, rectangle: [1, 2, 3, 4], targetPage });
  await pdf.save(path);
  const { annotations, pages } = inspect(path);
  expect(annotations[1]!.slice(2)).toMatchObject([{ '/Rect': [1, 2, 3, 4], '/Dest': [pages[0], '/Fit'] }]);
});

describe('a signed PDF', () => {
  const signed = rich('S', {
    14: '<</Subtype/Widget/FT/Sig/T(sign)/V<</ByteRange[0 1 2 3]/Contents<00>>>/Rect[0 0 200 120]/F 4/AP<</N 21 0 R>>>>',
    21: stream(
      'BT /F1 9 Tf 5 5 Td (Signed by S) Tj ET',
      '/Subtype/Form/BBox[0 0 200 120]/Resources<</Font<</F1 7 0 R>>>>',
    ),
  });
  const damaged = Buffer.concat([signed, Buffer.from('junk')]);

  it('comes back byte for byte when alone', async () => {
    const { pdf, warnings } = await converted({ 's.pdf': signed });
    expect(readFileSync(pdf).equals(signed)).toBe(true);
    expect(warnings).toEqual([]);
  });

  it.each<[string, Record<string, Buffer>]>([
    ['merged', { 's.pdf': signed, 'a.pdf': rich('A') }],
    ['repaired', { 's.pdf': damaged }],
    ['repaired and merged', { 's.pdf': damaged, 'a.pdf': rich('A') }],
  ])('keeps only the look of its signature when %s, and is embedded', async (_, files) => {
    const { pdf, warnings } = await converted(files);
    expect(warnings.filter(({ code }) => code === 'SIGNATURE_VOIDED')).toHaveLength(1);
    expect(pdfAttachment(pdf, 's.pdf').equals(files['s.pdf']!)).toBe(true);
    expect(inspect(pdf).text).not.toMatch(/ByteRange|"\/Sig"/);
    expect(pdfText(pdf)).toContain('Signed by S');
  });
});
