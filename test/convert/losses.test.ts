import { join } from 'node:path';
import type { Section } from '../../src/convert/export/plan.ts';
import { built } from '../support/built.ts';
import { mail, picture } from '../support/documents.ts';
import { runOnPdf } from '../support/pdf.ts';
import { converted, folderWith, type Files } from './harness.ts';
import { handMade, rewritten, stream, words } from './pdf-fixtures.ts';
import { withSteps } from './with-steps.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { toFault } = await built<typeof import('../../src/convert/parts/faults.ts')>('convert/parts/faults.js');
const { loadTemplate } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

const converter = new Converter();
afterAll(() => converter.close());

const twoPages = (catalog = '', objects: Record<number, string> = {}) =>
  handMade({
    1: `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    2: '<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2/MediaBox[0 0 300 200]/Resources<</Font<</F1 6 0 R>>>>>>',
    3: '<</Type/Page/Parent 2 0 R/Contents 5 0 R>>',
    4: '<</Type/Page/Parent 2 0 R/Contents 7 0 R>>',
    5: words('One'),
    6: '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
    7: words('Two'),
    ...objects,
  });
const labelled = twoPages('/PageLabels<</Nums[0<</S/r/St 4>>1<</S/D/P(A-)>>]>>');
const redaction = { type: 'redaction', pageIndex: 0, x: 10, y: 80, width: 60, height: 30 } as const;

async function exported(files: Files, sequences: Section['sequences']) {
  const folder = folderWith(files);
  const sections = [{ title: 'All', sequences, children: [] }];
  const { results, warnings } = await converter.convert({
    template: await loadTemplate('x2pdf', undefined),
    parameters: {},
    inputs: Object.keys(files).map((name) => ({ name, path: join(folder, name) })),
    dossier: { title: 'Export', tableOfContents: false, metadata: {}, sections },
    workDir: folderWith({}),
    limits: readSettings(),
  });
  return { pdf: results[0]!.path, warnings };
}

/** Prefix, style and number of each page. */
function labelsOf(pdf: string) {
  const json = runOnPdf(pdf, 'qpdf', (path) => ['--json', '--json-key=pages', path]).toString();
  const { pages } = JSON.parse(json) as { pages: { label: Record<string, string> | null }[] };
  return pages.map(({ label }) => label && `${label['/P']?.slice(2) ?? ''}${label['/S']}${label['/St']}`);
}

describe('page labels', () => {
  test('outlast a merge, beside pages that show their number', async () => {
    const counted = twoPages('/PageLabels<</Nums[0<</S/D>>]>>');
    const { pdf } = await converted({ 'a.pdf': twoPages(), 'b.pdf': labelled, 'c.pdf': counted });
    expect(labelsOf(pdf)).toEqual(['/D1', '/D2', '/r4', 'A-/D1', '/D5', '/D6']);
  });

  test('follow their pages through select, and into an export', async () => {
    const { pdf } = await withSteps({ 'a.pdf': labelled }, ['select', { pages: '2,1' }]);
    expect(labelsOf(pdf)).toEqual(['A-/D1', '/r4']);
    const sequences = [{ input: 0, pageIndices: [1] }, { input: 1 }, { input: 0, pageIndices: [0] }];
    const bound = await exported({ 'a.pdf': labelled, 'b.pdf': twoPages() }, sequences);
    expect(labelsOf(bound.pdf)).toEqual(['A-/D1', '/D2', '/D3', '/r4']);
  });
});

test.each([
  ['select', { pages: '1,3' }, ['PAGE_NUMBERS_STALE']],
  ['split', {}, ['PAGE_NUMBERS_STALE']],
  ['select', { pages: '1-2' }, []],
  ['select', { pages: '2-3' }, []],
])('%s with %j warns only where the numbers on a cover are wrong', async (step, options, codes) => {
  const { warnings } = await withSteps({ 'a.eml': mail({ attachments: { 'a.pdf': twoPages() } }) }, [step, options]);
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});

describe('an export', () => {
  test('says what a redaction costs outside its areas', async () => {
    const source = twoPages('/OpenAction<</S/JavaScript/JS(1)>>/PageLabels<</Nums[0<</S/r>>]>>', {
      4: '<</Type/Page/Parent 2 0 R/Contents 7 0 R/Annots[<</Subtype/FileAttachment/Rect[0 0 9 9]/FS(x)>>]>>',
      7: stream('] (open'),
    });
    const { pdf, warnings } = await exported({ 'a.pdf': source }, [{ input: 0, annotations: [redaction] }]);
    expect(warnings.slice(1)).toMatchObject([
      { code: 'REDACTED', message: expect.stringMatching(/became pictures.*: 2\.$/) },
      { code: 'REDACTED', message: expect.stringContaining('scripts, files attached to pages, page labels.') },
    ]);
    expect(labelsOf(pdf)).toEqual([null, null]);
  });

  test('takes nothing of a page that is left out along with a damaged one', async () => {
    const source = twoPages('', {
      2: '<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2/MediaBox[0 0 300 200]/Resources<</XObject<</A 8 0 R/B 9 0 R>>>>>>',
      5: stream('/A Do'),
      7: stream('] /B Do'),
      8: stream('%Withheld', '/Subtype/Form/BBox[0 0 9 9]'),
      9: stream('%Wanted', '/Subtype/Form/BBox[0 0 9 9]'),
    });
    const { pdf } = await exported({ 'a.pdf': source }, [{ input: 0, pageIndices: [1] }]);
    const plain = rewritten(pdf, '--stream-data=uncompress').toString('latin1');
    expect(plain.match(/Withheld|Wanted/g)).toEqual(['Wanted']);
  });

  test('refuses a redacted picture that the body of a mail shows whole', async () => {
    const png = await picture().png().toBuffer();
    const eml = `From: a@example.com\nSubject: Card\nMIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n
--b\nContent-Type: text/html\n\n<img src="cid:card">
--b\nContent-Type: image/png\nContent-ID: <card>\nContent-Transfer-Encoding: base64\n\n${png.toString('base64')}\n--b--\n`;
    const sequences = [{ input: 0, annotations: [{ ...redaction, y: 10 }] }, { input: 1 }];
    await expect(exported({ 'card.png': png, 'a.eml': eml }, sequences)).rejects.toMatchObject({ code: 'CONFLICT' });
  });
});

test('a mistake in our own code is not called damage', async () => {
  const { fullName } = await built<typeof import('../../src/convert/parts/part.ts')>('convert/parts/part.js');
  const { readWithLibrary } = await built<typeof import('../../src/convert/damage.ts')>('convert/damage.js');
  const { PDFDocument } = await import('pdf-lib');
  const codeOf = (work: () => unknown) =>
    Promise.resolve()
      .then(work)
      .catch((error: unknown) => toFault(error).code);
  expect(await codeOf(() => fullName(undefined as never))).toBe('INTERNAL');
  expect(await codeOf(() => readWithLibrary(() => PDFDocument.load(undefined as never)))).toBe('CORRUPT_INPUT');
});
