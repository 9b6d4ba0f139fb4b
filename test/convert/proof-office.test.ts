import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DossierPlan, Section } from '../../src/convert/export/plan.ts';
import type { Parameters } from '../../src/convert/templates/template.ts';
import { built } from '../support/built.ts';
import { folderWith } from './harness.ts';
import { docx, flatOdf, paragraph, saveAs, slide, textBox, wordParagraph, zipOf } from './office-samples.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { loadTemplate } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

const converter = new Converter();
afterAll(() => converter.close());

/** The proofreader's warnings. */
async function alarms(name: string, content: Buffer | string, parameters: Parameters = {}, dossier?: DossierPlan) {
  const { warnings } = await converter.convert({
    template: await loadTemplate('x2pdf', undefined),
    parameters,
    inputs: [{ name, path: join(folderWith({ input: content }), 'input') }],
    dossier,
    workDir: folderWith({}),
    limits: readSettings(),
  });
  return warnings.filter(({ code }) => code === 'TEXT_DIFFERS');
}

const FILLER = 'The repair is paid once the invoice has been checked. '.repeat(12);
const lowRow = (text: string) => `<w:tbl><w:tblGrid><w:gridCol w:w="8000"/></w:tblGrid><w:tr>
  <w:trPr><w:trHeight w:val="560" w:hRule="exact"/></w:trPr><w:tc>${wordParagraph(text)}</w:tc></w:tr></w:tbl><w:p/>`;
const PAGE_BREAK = '<w:p><w:r><w:br w:type="page"/></w:r></w:p>';
const cutOff = await docx(wordParagraph('Offer') + PAGE_BREAK + lowRow(FILLER));

describe('a table row that is too low for its text', () => {
  it('is warned of, with its part and page', async () => {
    expect(await alarms('files.zip', await zipOf({ 'offer.docx': cutOff }))).toEqual([
      { code: 'TEXT_DIFFERS', part: 'files.zip/offer.docx', message: expect.stringMatching(/on page 2, “.*invoice/) },
    ]);
  });

  it('is not looked for with proof=off', async () => {
    expect(await alarms('offer.docx', cutOff, { proof: 'off' })).toEqual([]);
  });

  it('fails the job with proof=fail, also as an attachment, and the error quotes nothing', async () => {
    await expect(alarms('files.zip', await zipOf({ 'offer.docx': cutOff }), { proof: 'fail' })).rejects.toMatchObject({
      code: 'TEXT_DIFFERS',
      message:
        'files.zip/offer.docx: The PDF does not say what the file says in one place, on page 2. Convert it with proof=warn to see what differs.',
    });
  });
});

describe('an export', () => {
  const exported = (choice: Partial<Section['sequences'][number]>, parameters: Parameters = {}) => {
    const sections = [{ title: 'Offer', sequences: [{ input: 0, ...choice }], children: [] }];
    return alarms('offer.docx', cutOff, parameters, { title: 'All', tableOfContents: false, metadata: {}, sections });
  };
  const redaction = { type: 'redaction', pageIndex: 1, x: 0, y: 0, width: 500, height: 300 } as const;

  it('quotes a document that it shows whole', async () => {
    expect((await exported({}))[0]?.message).toContain('invoice');
  });

  it.each([{ annotations: [redaction] }, { pageIndices: [0] }])('quotes nothing with %j', async (choice) => {
    const [alarm] = await exported(choice);
    expect(alarm?.message).toBe('The PDF does not say what the file says in one place, on page 2.');
  });

  it('heeds proof', async () => {
    expect(await exported({}, { proof: 'off' })).toEqual([]);
    await expect(exported({}, { proof: 'fail' })).rejects.toMatchObject({ code: 'TEXT_DIFFERS' });
  });
});

describe('each format', () => {
  const STYLES = `<office:styles/><office:automatic-styles>
    <style:style style:name="hidden" style:family="text"><style:text-properties text:display="none"/></style:style>
    <style:style style:name="skipped" style:family="drawing-page">
      <style:drawing-page-properties presentation:visibility="hidden"/></style:style>
    <style:page-layout style:name="paper">
      <style:page-layout-properties fo:page-width="21cm" fo:page-height="21cm"/></style:page-layout></office:automatic-styles>`;
  const FOOTER = `<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="paper">
    <style:footer>${paragraph('Sheet <text:page-number>9</text:page-number> of the file')}</style:footer>
    </style:master-page></office:master-styles>`;
  const MASTER = `<office:master-styles>
    <style:master-page style:name="Default" style:page-layout-name="paper"/></office:master-styles>`;
  const letter = [
    paragraph(`Built in 2019<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation>
      <text:note-body>${paragraph('By the owner')}</text:note-body></text:note> for 1,200.50 €`),
    paragraph('Shown <text:span text:style-name="hidden">secret</text:span> words'),
    paragraph('Größe Ελλάδα Привет שלום עולם 123 مرحبا بالعالم 保険の請求書'),
    paragraph(FILLER).repeat(10),
  ].join('');
  const rowTooLow = `<office:styles/><office:automatic-styles><style:style style:name="low" style:family="table-row">
    <style:table-row-properties style:row-height="1cm"/></style:style></office:automatic-styles>`;
  const table = `<table:table><table:table-column/><table:table-row table:style-name="low">
    <table:table-cell>${paragraph(FILLER)}</table:table-cell></table:table-row></table:table>`;
  const notes = `<presentation:notes>${textBox('Say this aloud')}</presentation:notes>`;
  const slides = slide(textBox('Our results') + notes) + slide(textBox('Skipped'), 'draw:style-name="skipped"');
  const folder = folderWith({
    'sound.fodt': flatOdf('text', letter, STYLES + FOOTER),
    'cut.fodt': flatOdf('text', table, rowTooLow),
    'sound.fodp': flatOdf('presentation', slides, STYLES + MASTER),
    'cut.fodp': flatOdf('presentation', slide(textBox(FILLER.repeat(6))), STYLES + MASTER),
  });
  const SAVED = [
    ['docx', 'fodt', 'MS Word 2007 XML'],
    ['odt', 'fodt', 'writer8'],
    ['rtf', 'fodt', 'Rich Text Format'],
    ['doc', 'fodt', 'MS Word 97'],
    ['pptx', 'fodp', 'Impress MS PowerPoint 2007 XML'],
    ['odp', 'fodp', 'impress8'],
    ['ppt', 'fodp', 'MS PowerPoint 97'],
  ] as const;
  const alarmsOf = (name: string, parameters?: Parameters) =>
    alarms(name, readFileSync(join(folder, name)), parameters);

  beforeAll(() => {
    const wanted = SAVED.flatMap(([type, source, filter]) =>
      ['sound', 'cut'].map((name): [string, string, string] => [`${name}.${type}`, `${name}.${source}`, filter]),
    );
    return saveAs(folder, [...wanted, ['locked.docx', 'cut.fodt', 'MS Word 2007 XML']]);
  }, 120_000);

  it.each(['fodt', 'fodp', ...SAVED.map(([type]) => type)])('%s is quiet unless text is cut off', async (type) => {
    expect(await alarmsOf(`sound.${type}`)).toEqual([]);
    expect((await alarmsOf(`cut.${type}`))[0]?.message).toMatch(/on page 1, “.*invoice/);
  });

  it('is proofread when it is locked', async () => {
    expect(await alarmsOf('locked.docx', { password: 'sesame' })).toHaveLength(1);
  });
});

it.each(['show', 'accept'])('knows which tracked text is printed with trackedChanges=%s', async (trackedChanges) => {
  const change = 'w:id="1" w:author="A" w:date="2020-01-01T00:00:00Z"';
  const body = `<w:p><w:r><w:t xml:space="preserve">We pay </w:t></w:r>
    <w:del ${change}><w:r><w:delText>9500</w:delText></w:r></w:del><w:ins ${change}><w:r><w:t>4000</w:t></w:r></w:ins></w:p>`;
  expect(await alarms('tracked.docx', await docx(body), { trackedChanges })).toEqual([]);
});

it('converts a file that only the proofreader cannot read, even with proof=fail', async () => {
  // Code page 1 does not exist, which LibreOffice overlooks.
  expect(await alarms('odd.rtf', String.raw`{\rtf1\ansi\ansicpg1 Gr\'f6\'dfe\par}`, { proof: 'fail' })).toEqual([]);
});

it('does not look for comments on the pages', async () => {
  const noted = paragraph(`Noted<office:annotation>${paragraph('A remark')}</office:annotation> here`);
  expect(await alarms('noted.fodt', flatOdf('text', noted))).toEqual([]);
});
