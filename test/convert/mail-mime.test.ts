import iconv from 'iconv-lite';
import { picture, textPdf } from '../support/documents.ts';
import { base64Entity, entity, message, multipart, pkcs7 } from '../support/mime.ts';
import { pdfAttachment, pdfText } from '../support/pdf.ts';
import { converted } from './harness.ts';

const plain = (text: string | Buffer, parameters = '') => entity(`Content-Type: text/plain${parameters}`, text);
const html = (text: string) => entity('Content-Type: text/html', `<p>${text}</p>`);

async function read(mail: Buffer) {
  const { pdf, contents, warnings } = await converted({ 'mail.eml': mail });
  const { children } = contents[0]!;
  const codes = warnings.map(({ code }) => code);
  return { pdf, text: pdfText(pdf), children, names: children.map(({ name }) => name), codes };
}

test('shows the text on both sides of an unnamed photo', async () => {
  const photo = base64Entity('image/jpeg', await picture().jpeg().toBuffer());
  const { text, names } = await read(message(multipart('mixed', plain('Before'), photo, plain('After'))));
  expect(text).toMatch(/Before\s+picture\.jpg\s+After/);
  expect(names).toEqual(['picture.jpg']);
});

test('takes the richest alternative, and the files of all', async () => {
  const pdf = base64Entity('application/pdf; name=bill.pdf', await textPdf('Bill'));
  const poor = multipart('mixed', plain('Stub'), plain('Note', '; name=note.txt'), pdf);
  const rich = multipart('mixed', html('First'), pdf, html('Second'));
  const { text, names } = await read(message(multipart('alternative', poor, rich)));
  expect(text).toMatch(/First\s+Second/);
  expect(text).not.toContain('Stub');
  expect(names).toEqual(['note.txt', 'bill.pdf']);
});

test('reads raw headers, wrong labels, flowed text and encoded names', async () => {
  const body = multipart(
    'mixed',
    plain(iconv.encode('Добрый день', 'koi8-r'), '; charset=koi8-r'),
    plain('Grüße', '; charset=iso-8859-1'),
    plain('> Unbro \r\n> ken  \r\n> line \r\nReply', '; format=flowed; delsp=yes'),
    plain('a', `; name*0*=iso-8859-1''%DCber; name*1="sicht.txt"`),
    plain('b', '; name="=?utf-8?Q?caf=C3?= =?utf-8?Q?=A9.txt?="'),
  );
  const { text, names } = await read(message(body, iconv.encode('Привет', 'koi8-r').toString('latin1')));
  expect(text).toMatch(/Привет.*Добрый день\s+Grüße\s+> Unbroken line\n\s*Reply/s);
  expect(names).toEqual(['Übersicht.txt', 'café.txt']);
});

test('reads Hebrew in visual and in logical order alike', async () => {
  const hebrew = (text: string) => read(message(plain(iconv.encode(text, 'iso-8859-8'), '; charset=iso-8859-8')));
  expect((await hebrew('םלוע 2026 םולש')).text).toBe((await hebrew('שלום 2026 עולם')).text);
});

test('names the mails of a digest, and a forwarded one in base64, by their subjects', async () => {
  const digest = multipart('digest', entity([], message(plain('One'), 'First')));
  const forwarded = base64Entity('message/rfc822', message(plain('Two'), 'Second'));
  const { text, names } = await read(message(multipart('mixed', digest, forwarded)));
  expect(names).toEqual(['First.eml', 'Second.eml']);
  expect(text).toMatch(/One.*Two/s);
});

test('shows the report of a bounce', async () => {
  const status = entity('Content-Type: message/delivery-status', 'Status: 5.1.1');
  const headers = entity('Content-Type: text/rfc822-headers', 'Subject: =?utf-8?Q?Gr=C3=BC=C3=9Fe?=');
  const { text } = await read(message(multipart('report', plain('Sorry'), status, headers)));
  expect(text).toMatch(/Sorry\s+Delivery report\s+Status: 5.1.1.*Subject: Grüße/s);
});

test('lists an invitation once, and finds uuencoded files', async () => {
  const ics = 'BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nSUMMARY:Review\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n';
  const text = plain('Hello\r\nbegin 644 pet.txt\r\n#0V%T\r\n`\r\nend\r\n');
  const body = multipart('alternative', text, entity('Content-Type: text/calendar', ics));
  const result = await read(message(multipart('mixed', body, base64Entity('application/ics; name=invite.ics', ics))));
  expect(result.names).toEqual(['pet.txt', 'invite.ics']);
  expect(result.text).toContain('Cat');
});

test.each([
  ['beside', multipart('signed', plain('Agreed'), base64Entity('application/pkcs7-signature; name=smime.p7s', 'x'))],
  ['around', base64Entity('application/pkcs7-mime', pkcs7('signed', Buffer.from(plain('Agreed'))))],
])('shows a mail with the signature %s its text', async (_, body) => {
  const { text, children } = await read(message(body));
  expect(text).toContain('Agreed');
  expect(text).toContain('not verified');
  expect(children).toMatchObject([{ status: 'skipped' }]);
});

const secret = pkcs7('enveloped', Buffer.from('secret'));
const armoured = `-----BEGIN PGP MESSAGE-----\nVersion: 1\n\n${secret.toString('base64')}\n=abcd\n-----END PGP MESSAGE-----`;
test.each([
  ['smime.p7m', base64Entity('application/pkcs7-mime; name=smime.p7m', secret)],
  ['encrypted.pgp', multipart('encrypted', base64Entity('application/octet-stream', armoured))],
])('says that a mail is encrypted, and embeds %s', async (name, body) => {
  const { pdf, text, codes } = await read(message(body));
  expect(text).toContain('is encrypted');
  expect(codes).toContain('MAIL_ENCRYPTED');
  expect(pdfAttachment(pdf, name).equals(secret)).toBe(true);
});

test('fails a mail that ends inside a file, and warns of one that lacks only its last boundary', async () => {
  const whole = message(multipart('mixed', plain('Hello'), base64Entity('text/plain; name=a.txt', 'abc'.repeat(200))));
  const boundaryAt = whole.lastIndexOf('\n--') + 1;
  await expect(read(whole.subarray(0, boundaryAt - 200))).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
  expect((await read(whole.subarray(0, boundaryAt))).codes).toEqual(['MAIL_INCOMPLETE']);
});

test('shows the text of a multipart mail whose boundary never occurs', async () => {
  const { text } = await read(message(entity('Content-Type: multipart/mixed; boundary=x', 'All there is')));
  expect(text).toContain('All there is');
});

test.each([
  ['padding on each line', 'UGFpZA==\r\nIGluIGZ1bGw='],
  ['dashes', 'UGFpZCBp\r\n-_\r\nbiBmdWxs'],
  ['other strays', 'UGFpZCBp *!\r\nbiBmdWxs'],
])('decodes base64 with %s', async (_, digits) => {
  const { text } = await read(message(entity('Content-Transfer-Encoding: base64', digits)));
  expect(text).toContain('Paid in full');
});
