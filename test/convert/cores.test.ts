import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Limits } from '../../src/convert/limits.ts';
import type { Parameters, Template } from '../../src/convert/templates/template.ts';
import { built } from '../support/built.ts';
import { picture, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { base64Entity, entity, message, multipart, type Mime } from '../support/mime.ts';
import { pdfBookmarks, pdfPageTexts } from '../support/pdf.ts';
import { folderWith, type Files } from './harness.ts';
import { docx, wordParagraph, zipOf } from './office-samples.ts';

const { Converter } = await built<typeof import('../../src/convert/converter.ts')>('convert/converter.js');
const { Schedule } = await built<typeof import('../../src/convert/steps/schedule.ts')>('convert/steps/schedule.js');
const { loadTemplates } = await built<typeof import('../../src/convert/templates/templates.ts')>(
  'convert/templates/templates.js',
);
const { readSettings } = await built<typeof import('../../src/settings.ts')>('settings.js');

const converter = new Converter();
afterAll(() => converter.close());

const x2pdf = (await loadTemplates()).get('x2pdf')!;
const REMOTE = '<img src="https://example.invalid/a.png">';
const HIDDEN = '<w:p><w:r><w:rPr><w:vanish/></w:rPr><w:t>Hidden</w:t></w:r></w:p>';
const png = await picture().png().toBuffer();
// Each of these is slow, and has a warning. The quick ones that follow them are done first on several cores.
const report = await docx(wordParagraph('The report') + HIDDEN);
const page = `<!doctype html><p>The page</p>${REMOTE}`;
const needsRepair = Buffer.from(
  (await textPdf('Terms')).toString('latin1').replace(/startxref\s+\d+/, 'startxref\n1'),
  'latin1',
);
const cutPng = png.subarray(0, 40);

function htmlMail(attachments: Files): Buffer {
  const logo = entity(
    ['Content-Type: image/png', 'Content-ID: <logo>', 'Content-Transfer-Encoding: base64'],
    png.toString('base64'),
  );
  const html = base64Entity(
    'text/html',
    `<p>The body</p>${REMOTE}<!-- <img src="cid:logo"> --><img src="cid:logo" style="width: 0; height: 0">`,
  );
  const files = Object.entries(attachments).map(([name, content]): Mime =>
    base64Entity(`application/octet-stream; name="${name}"`, content),
  );
  return message(multipart('mixed', multipart('related', html, logo), ...files));
}

interface Job {
  parameters?: Parameters;
  limits?: Partial<Limits>;
  template?: Template;
}

async function endOn(
  cores: number,
  folder: string,
  names: string[],
  { parameters = {}, limits, template = x2pdf }: Job,
) {
  converter.cores = cores;
  const inputs = names.map((name) => ({ name, path: join(folder, name) }));
  const conversion = {
    template,
    parameters,
    inputs,
    workDir: folderWith({}),
    limits: { ...readSettings(), ...limits },
  };
  return converter.convert(conversion).then(
    ({ results, contents, warnings }) => ({
      contents,
      warnings: warnings.map(({ code, part, message }) => `${code} ${part}: ${message}`),
      results: results.map(({ name, mediaType, path }) =>
        mediaType === 'application/pdf' ? [name, pdfPageTexts(path), pdfBookmarks(path)] : [name, statSync(path).size],
      ),
    }),
    (error: Error & { code: string }) => ({ error: `${error.code} ${error.message}` }),
  );
}

/** How the job ends, which must be the same on one core and on four. */
async function end(files: Files, job: Job = {}): Promise<{ error?: string; warnings?: string[] }> {
  const folder = folderWith(files);
  const alone = await endOn(1, folder, Object.keys(files), job);
  expect(await endOn(4, folder, Object.keys(files), job)).toEqual(alone);
  return alone;
}

const withoutMessages = (warnings: string[] = []): string[] => warnings.map((warning) => warning.split(':')[0]!);

describe('a job ends the same on any number of cores', () => {
  test('pages, contents and the order of warnings', async () => {
    const mail = htmlMail({
      'report.docx': report,
      'page.html': page,
      'terms.pdf': needsRepair,
      'site.zip': await zipOf({ 'shown.png': png, 'index.html': '<img src="shown.png">', 'note.txt': 'A note' }),
      'earlier.eml': htmlMail({ 'photo.png': png }),
      'plan.bin': UNKNOWN_BYTES,
      'cut.png': cutPng,
    });
    expect(withoutMessages((await end({ 'a.eml': mail })).warnings)).toEqual([
      'HIDDEN_CONTENT a.eml/report.docx',
      'REMOTE_CONTENT_BLOCKED a.eml/page.html',
      'PDF_REPAIRED a.eml/terms.pdf',
      'UNSUPPORTED_FORMAT a.eml/plan.bin',
      'CORRUPT_INPUT a.eml/cut.png',
      'REMOTE_CONTENT_BLOCKED a.eml',
      expect.stringMatching(/^HIDDEN_CONTENT a.eml\/[^/]*png$/),
      'REMOTE_CONTENT_BLOCKED a.eml/earlier.eml',
      expect.stringMatching(/^HIDDEN_CONTENT a.eml\/earlier.eml\//),
    ]);
  });

  test('a cover that turns out higher than was guessed', async () => {
    // The remark that it is embedded takes a further line in the directory.
    const names = [52, 58, 64].map((length) => `${'name '.repeat(20).slice(0, length)}.png`);
    const { warnings } = await end({ 'a.eml': htmlMail(Object.fromEntries(names.map((name) => [name, cutPng]))) });
    expect(warnings?.filter((warning) => warning.startsWith('REMOTE_CONTENT_BLOCKED'))).toHaveLength(1);
  });

  test('the error of the first part, though a later one fails sooner', async () => {
    const files = { 'first.docx': await docx('<w:p><w:r>'), 'second.png': cutPng, 'third.docx': report };
    expect((await end(files)).error).toMatch(/^CORRUPT_INPUT first.docx/);
  });

  test('the part that breaks the limit on pages', async () => {
    const files = { 'first.docx': report, 'second.pdf': await textPdf('a', 'b'), 'third.pdf': await textPdf('c') };
    expect((await end(files, { limits: { maxPages: 2 } })).error).toMatch(/^LIMIT_EXCEEDED second.pdf/);
  });

  test('a template that goes on after a failure hears nothing of the parts behind it', async () => {
    const folder = folderWith({
      'on.yaml':
        '{name: On, steps: [{step: unpack}, {step: render}], edges: [{from: unpack, to: render}, {from: render, on: failed, to: end}]}',
    });
    const template = (await loadTemplates(folder)).get('on')!;
    const files = { 'first.docx': await docx('<w:p><w:r>'), 'second.docx': report };
    expect(withoutMessages((await end(files, { template })).warnings)).toEqual(['STEP_FAILED undefined']);
  });
});

test.each([
  [1, ['print starts', 'print ends', 'picture']],
  [2, ['print starts', 'picture', 'print ends']],
])('on %i cores, the order of work is %j', async (cores, expected) => {
  const { libreOffice } = await built<typeof import('../../src/convert/engines/libreoffice.ts')>(
    'convert/engines/libreoffice.js',
  );
  const order: string[] = [];
  const slowEngine = async (): Promise<never> => {
    order.push('print starts');
    for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
    return order.push('print ends') as never;
  };
  const schedule = new Schedule({ use: slowEngine }, () => cores);
  const results = [
    schedule.add('libreoffice', (engines) => engines.use(libreOffice, (ask) => ask())),
    schedule.add(undefined, async () => order.push('picture')),
  ];
  for (const result of results) await result();
  expect(order).toEqual(expected);
});

test("an engine's time limit does not count what the converter spends on another part", async () => {
  const { Instance } =
    await built<typeof import('../../src/convert/engines/instance.ts')>('convert/engines/instance.js');
  const instance = new Instance('unused');
  const answer = instance.watch(200, async () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    return 'printed';
  });
  await expect(answer.finally(() => instance.kill())).resolves.toBe('printed');
});
