import { bilevelTiff, lockedPdf, mail, picture, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { converted } from './harness.ts';

const cut = (bytes: Buffer) => bytes.subarray(0, Math.floor(bytes.length * 0.7));
const faxPage = { width: 160, height: 160, dpi: [100, 100] as [number, number] };
const fax = bilevelTiff([faxPage, faxPage, faxPage]);

test.each<[string, string, () => Buffer | Promise<Buffer>]>([
  ['empty.txt', 'CORRUPT_INPUT', () => Buffer.alloc(0)],
  ['cut.pdf', 'CORRUPT_INPUT', async () => cut(await textPdf('One', 'Two'))],
  ['cut.jpg', 'CORRUPT_INPUT', async () => cut(await picture().jpeg().toBuffer())],
  ['cut.png', 'CORRUPT_INPUT', async () => cut(await picture().png().toBuffer())],
  ['cut.webp', 'CORRUPT_INPUT', async () => cut(await picture().webp().toBuffer())],
  ['cut.gif', 'CORRUPT_INPUT', async () => cut(await picture().gif().toBuffer())],
  ['cut.tif', 'CORRUPT_INPUT', () => cut(fax)],
  ['noise.pdf', 'CORRUPT_INPUT', () => UNKNOWN_BYTES],
  ['plan.dwg', 'UNSUPPORTED_FORMAT', () => UNKNOWN_BYTES],
  ['locked.pdf', 'PASSWORD_REQUIRED', async () => lockedPdf(await textPdf('Secret'), 'sesame')],
])('the input %s fails with %s and its name', async (name, code, make) => {
  const conversion = converted({ 'good.txt': 'Fine', [name]: await make() });
  await expect(conversion).rejects.toMatchObject({ code, message: expect.stringContaining(name) });
});

test('a mail that is cut off in the middle of a part fails', async () => {
  const conversion = converted({ 'cut.eml': cut(mail({ text: 'Long text. '.repeat(200) })) });
  await expect(conversion).rejects.toMatchObject({
    code: 'CORRUPT_INPUT',
    message: expect.stringContaining('cut.eml'),
  });
});

const inner = mail({ attachments: { 'fax.tif': fax } });

test.each([
  ['maxPages', 5, 'DOCGATE_MAX_PAGES'],
  ['maxParts', 3, 'DOCGATE_MAX_PARTS'],
  ['maxDepth', 2, 'DOCGATE_MAX_DEPTH'],
  ['maxPixels', 160 * 160, 'DOCGATE_MAX_PIXELS'],
  ['maxUnpacked', inner.length + fax.length, 'DOCGATE_MAX_UNPACKED'],
])('%s holds exactly, also inside attachments, and names its setting', async (limit, needed, setting) => {
  const files = { 'outer.eml': mail({ attachments: { 'inner.eml': inner } }) };
  expect((await converted(files, { limits: { [limit]: needed } })).results[0]!.pages).toBe(5);
  await expect(converted(files, { limits: { [limit]: needed - 1 } })).rejects.toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining(setting),
  });
});
