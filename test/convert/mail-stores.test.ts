import { readSettings } from '../../src/settings.ts';
import { base64Entity, entity, message, multipart, pkcs7 } from '../support/mime.ts';
import { pdfAttachment, pdfText } from '../support/pdf.ts';
import { converted, type Files } from './harness.ts';
import { zipOf } from './office-samples.ts';

async function read(files: Files, options = {}) {
  const { pdf, contents, warnings } = await converted(files, options);
  return {
    pdf,
    text: pdfText(pdf),
    children: contents[0]!.children,
    warnings,
    codes: warnings.map(({ code }) => code),
  };
}

const plain = (text: string) => entity('Content-Type: text/plain', text);
const withFile = (text: string, file: string) =>
  multipart('mixed', plain(text), base64Entity('text/plain; name=note.txt', file));
const store = (...mails: Buffer[]) =>
  mails.map((mail) => `From sender@example.com Tue Mar  3 09:15:00 2026\n${mail.toString()}\n\n`).join('');
const THREE = [
  message(base64Entity('text/plain', 'First text'), 'One'),
  message(withFile('Second text', 'Second file'), 'Two'),
  message(plain('Third text'), 'Three'),
];
const PLIST = '<?xml version="1.0"?>\n<plist version="1.0"><dict/></plist>\n';
const emlx = (mail: Buffer, length = mail.length) => `${length}   \n${mail.toString()}${PLIST}`;
const signed = (content: Buffer | string) => pkcs7('signed', Buffer.from(content));

describe('several mails in a file', () => {
  test.each([
    ['a.mbox', store(...THREE)],
    ['utf-16.mbox', Buffer.from(`\ufeff${store(...THREE)}`, 'utf16le')],
    ['mac.mbox', store(...THREE).replace(/\r?\n/g, '\r')],
    ['a.eml', store(...THREE)],
  ])('each of %s is a part', async (name, file) => {
    const { text, children, codes } = await read({ [name]: file });
    expect(children.map((child) => child.name)).toEqual(['One.eml', 'Two.eml', 'Three.eml']);
    expect(text).toMatch(/First text.*Second text.*Second file.*Third text/s);
    expect(codes).toEqual([]);
  });

  test('two .eml files that were joined are two mails', async () => {
    const { children } = await read({ 'a.eml': Buffer.concat(THREE.slice(1)) });
    expect(children.map((child) => child.name)).toEqual(['Two.eml', 'Three.eml']);
  });

  test('a store that is attached to a mail does not split that mail', async () => {
    const attached = entity('Content-Type: application/mbox; name=old.mbox', store(...THREE));
    const { children } = await read({ 'a.eml': store(message(multipart('mixed', plain('See'), attached))) });
    expect(children).toMatchObject([{ name: 'old.mbox', children: { length: 3 } }]);
  });

  test('a line that starts with From stays text, quoted or not', async () => {
    const body = 'Hello\n\n>From Monday on\n\nFrom then on we pay\nNote: in euros\n\nFrom Anna\nPhone: 12';
    const { text, children } = await read({ 'a.mbox': store(message(plain(body))) });
    expect(children).toHaveLength(1);
    expect(text).toMatch(/\n\s*From Monday on\s+From then on we pay\s+Note: in euros\s+From Anna\s+Phone: 12/);
  });

  test('the mails count against the limit of parts', async () => {
    const many = store(...Array<Buffer>(readSettings().maxParts).fill(Buffer.from('To: a@example.com')));
    await expect(read({ 'a.mbox': many })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});

describe('Apple Mail', () => {
  test.each([undefined, 20, 9000])('shows the mail and not its flags, with the length %p', async (length) => {
    const { text, codes } = await read({ '1.emlx': emlx(THREE[2]!, length) });
    expect(text).toContain('Third text');
    expect(text).not.toContain('plist');
    expect(codes).toEqual([]);
  });

  test('warns of an attachment that is kept elsewhere', async () => {
    const stub = entity(['Content-Type: application/pdf; name=a.pdf', 'X-Apple-Content-Length: 900']);
    const { codes } = await read({ '1.partial.emlx': emlx(message(multipart('mixed', plain('See'), stub))) });
    expect(codes).toEqual(['ATTACHMENT_MISSING']);
  });
});

describe('signed files', () => {
  const once = signed('Agreed at 412.50');

  test.each([
    ['streamed', once],
    ['signed twice', signed(once)],
    ['in base64', Buffer.from(once.toString('base64'))],
  ])('one that is %s is shown, and goes along', async (_, file) => {
    const { pdf, text, warnings } = await read({ 'a.txt.p7m': file });
    expect(text).toContain('Agreed at 412.50');
    expect(warnings).toMatchObject([{ code: 'SIGNATURE_VOIDED', message: expect.stringContaining('not verified') }]);
    expect(pdfAttachment(pdf, 'a.txt.p7m').equals(file)).toBe(true);
  });

  test.each([
    ['a.zip', () => zipOf({ 'a.txt.p7m': once })],
    [
      'a.eml',
      () => message(multipart('mixed', plain('See'), base64Entity('application/pkcs7-mime; name=a.txt.p7m', once))),
    ],
  ])('so is one in %s', async (name, make) => {
    const { pdf, text } = await read({ [name]: await make() });
    expect(text).toContain('Agreed at 412.50');
    expect(pdfAttachment(pdf, 'a.txt.p7m').equals(once)).toBe(true);
  });

  test('the original does not become a second result of PDF/A', async () => {
    const { results, warnings } = await converted({ 'a.txt.p7m': once }, { template: 'x2pdfa' });
    expect(results).toHaveLength(1);
    expect(warnings).toMatchObject([{ code: 'SIGNATURE_VOIDED', message: expect.stringContaining('in no result') }]);
  });

  const withoutContent = (signers: string) =>
    Buffer.from(`308006092a864886f70d010702a08030800201013100300b06092a864886f70d010701${signers}000000000000`, 'hex');

  test.each([
    ['encrypted', pkcs7('enveloped', Buffer.from('secret'))],
    ['detached signature', withoutContent('31053003020101')],
    ['certificates', withoutContent('3100')],
  ])('a refusal says "%s"', async (cause, file) => {
    const refusal = { code: 'UNSUPPORTED_FORMAT', message: expect.stringContaining(cause) };
    await expect(read({ 'a.p7m': file })).rejects.toMatchObject(refusal);
  });

  test('one that is cut off inside its content is damaged', async () => {
    for (let length = 20; length < once.length - 14; length += 3) {
      await expect(read({ 'a.txt.p7m': once.subarray(0, length) })).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
    }
  });
});

test.each([
  ['a.mbox', Buffer.from(store(...THREE))],
  ['a.emlx', Buffer.from(emlx(THREE[1]!))],
  ['a.txt.p7m', signed(signed('Agreed at 412.50'))],
])('damage to %s is never called a fault of docgate', async (name, intact) => {
  let seed = intact.length;
  const below = (bound: number) => (seed = (seed * 48_271) % 0x7fffffff) % bound;
  for (let round = 0; round < Number(process.env['DAMAGE_ROUNDS'] ?? 5); round++) {
    const changed = Buffer.from(intact);
    for (let count = 0; count < 4; count++) changed[below(changed.length)] = below(256);
    for (const copy of [changed, intact.subarray(0, 1 + below(intact.length - 1))]) {
      const codes = await converted({ [name]: copy }).then(
        ({ warnings }) => warnings.map(({ code }) => code),
        ({ code = 'INTERNAL' }) => [code],
      );
      expect(codes).not.toContain('INTERNAL');
    }
  }
});
