import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { built } from '../support/built.ts';
import { ROOT } from '../support/command.ts';
import { mail, UNKNOWN_BYTES } from '../support/documents.ts';
import { entity, message } from '../support/mime.ts';
import { converted, folderWith } from './harness.ts';

const { readAgain } = await built<typeof import('../../src/convert/proof/web/second-reader.ts')>(
  'convert/proof/web/second-reader.js',
);

const htmlMail = (html: string) => message(entity('Content-Type: text/html; charset=utf-8', html), 'It is not settled');
// The style sheet puts an empty picture in the place of one word.
const LOST_NOT = '<style>i { content: url(data:,) }</style><p>The loan is <i>not</i> approved.</p>';

test('one lost word is found in an HTML file and in a mail, although the cover has the same word', async () => {
  const { warnings } = await converted({ 'a.html': LOST_NOT, 'b.eml': htmlMail(LOST_NOT) });
  const lost = {
    code: 'TEXT_DIFFERS',
    message: expect.stringMatching(/on page 1, “not” is missing in “The loan is not approved”/),
  };
  expect(warnings).toMatchObject([
    { ...lost, part: 'a.html' },
    { ...lost, part: 'b.eml' },
  ]);
});

test('proof=fail fails the job for a mail, and quotes nothing', async () => {
  const failing = converted({ 'b.eml': htmlMail(LOST_NOT) }, { parameters: { proof: 'fail' } });
  await expect(failing).rejects.toMatchObject({ code: 'TEXT_DIFFERS', message: expect.not.stringContaining('loan') });
});

test('what a page hides on purpose, and what the browser adds, raises no alarm', async () => {
  const html = `<title>Offer</title><style>.teaser { display: none } h1::before { content: "Chapter " }</style>
    <div class="teaser">Open me</div><span style="font-size: 0">pixel</span><h1 style="text-transform: uppercase">Straße</h1>
    <div style="font-size: 0"><p style="font-size: 14px">Fir<b>st</b> offer</p></div><ol><li>One<li>Two</ol>
    <img alt="Our logo" width="80" height="30"><input value="Typed"><select><option>Yes<option>No</select>`;
  const { warnings } = await converted({ 'a.eml': htmlMail(html) });
  expect(warnings.filter(({ code }) => code === 'TEXT_DIFFERS')).toEqual([]);
});

test('the second reader names the text and the files that a first reading lacks', async () => {
  const folder = folderWith({
    'a.eml': mail({ text: 'Pay 500 euros', attachments: { 'plan.dwg': UNKNOWN_BYTES } }),
    plan: UNKNOWN_BYTES,
  });
  const partAt = (name: string) => {
    const path = join(folder, name);
    return { kind: 'file' as const, name, mediaType: '', path, size: readFileSync(path).length, children: [] };
  };
  expect(await readAgain(partAt('a.eml'), ['Pay euros'])).toEqual({
    passages: [{ text: 'Pay 500 euros' }],
    files: ['plan.dwg'],
  });
  expect(await readAgain({ ...partAt('a.eml'), children: [partAt('plan')] }, ['Pay 500 euros'])).toEqual({
    passages: [],
    files: [],
  });
});

test("the README's sample converts whole, with no warning", async () => {
  const { results, warnings } = await converted({ 'sample.eml': readFileSync(join(ROOT, 'examples/hail-damage.eml')) });
  expect([results.map(({ pages }) => pages), warnings]).toEqual([[6], []]);
});
