import iconv from 'iconv-lite';
import { picture } from '../support/documents.ts';
import { base64Entity, entity, message, multipart } from '../support/mime.ts';
import { msg, rtfBody, winmail } from '../support/outlook.ts';
import { pdfText } from '../support/pdf.ts';
import { converted, type Files } from './harness.ts';

const [CLASS, SUBJECT, TEXT] = [0x001a001f, 0x0037001f, 0x1000001f];
const [LABEL, FILE_NAME, DATA] = [0x3001001f, 0x3707001f, 0x37010102];
const note = { tags: { [FILE_NAME]: 'note.txt', [DATA]: Buffer.from('Noted') } };
const inner = {
  tags: { [LABEL]: 'Inner' },
  item: { tags: { [SUBJECT]: 'Inner', [TEXT]: 'Deep' }, attachments: [note] },
};

async function read(files: Files) {
  const { pdf, contents, warnings } = await converted(files);
  return { text: pdfText(pdf), children: contents[0]!.children, codes: warnings.map(({ code }) => code) };
}

test('reads a .msg in an ANSI code page, with its recipients and a nested mail', async () => {
  const tags = { 0x3ffd0003: 1251, 0x0037001e: iconv.encode('Счёт', 'cp1251'), [TEXT]: 'Outer' };
  const recipients = [{ [LABEL]: 'Clerk', 0x39fe001f: 'clerk@example.org', 0x0c150003: 2 }];
  const { text, children } = await read({ 'a.msg': msg({ tags, recipients, attachments: [inner] }) });
  expect(text).toMatch(/Cc:?\s+Clerk <clerk@example.org>/);
  expect(text).toMatch(/Счёт.*Outer.*Deep.*Noted/s);
  expect(children).toMatchObject([{ name: 'Inner.msg', children: [{ name: 'note.txt' }] }]);
});

test('takes HTML out of RTF, decoding each font by its own charset', async () => {
  const rtf = String.raw`{\rtf1\ansi\ansicpg1252\fromhtml1{\fonttbl{\f0\fcharset0 A;}{\f1\fcharset204 B;}}
    {\*\htmltag <p>}\htmlrtf Added\f1\htmlrtf0 \'c4\'e0 \htmlrtf\f0\htmlrtf0 \'e9t\u233?{\*\htmltag </p>}}`;
  const { text } = await read({ 'a.msg': msg({ tags: rtfBody(rtf) }) });
  expect(text).toContain('Да été');
  expect(text).not.toContain('Added');
});

test('keeps the paragraphs, tables and pictures of native RTF', async () => {
  const png = (await picture().png().toBuffer()).toString('hex');
  const rtf = String.raw`{\rtf1{\b Prices <net>}\par\trowd\intbl Tea\cell 4.50\cell\row\pard{\pict\pngblip ${png}}\par End\par\par\par\par\u-10179?\u-8704?}`;
  const { text, children } = await read({ 'a.msg': msg({ tags: rtfBody(rtf) }) });
  expect(text).toMatch(/Prices <net>\n\s*Tea +4.50\n\s*End/);
  expect(children).toMatchObject([{ name: 'picture-1.png', status: 'converted' }]);
  expect(text).toContain('😀');
  expect(text.split('\f')).toHaveLength(2);
});

test('shows when and where an appointment is', async () => {
  const tags = { [CLASS]: 'IPM.Appointment', 0x820d0040: new Date('2026-03-02T09:30Z'), 0x8208001f: 'Room 4' };
  expect((await read({ 'a.msg': msg({ tags }) })).text).toMatch(/Start: 2 Mar 2026.*09:30.*Location: Room 4/s);
});

test('opens a signed .msg', async () => {
  const signed = multipart('signed', entity([], 'Agreed'), base64Entity('application/pkcs7-signature', 'x'));
  const tags = { [CLASS]: 'IPM.Note.SMIME.MultipartSigned' };
  const { text } = await read({ 'a.msg': msg({ tags, attachments: [{ tags: { [DATA]: Buffer.from(signed) } }] }) });
  expect(text).toContain('Agreed');
  expect(text).toContain('not verified');
});

test('converts an OLE picture, and warns of an attachment that is only a link', async () => {
  const attachments = [
    { tags: { [LABEL]: 'Picture' }, ole: { CONTENTS: await picture().png().toBuffer() } },
    { tags: { [FILE_NAME]: 'plan.doc', 0x370d001f: 'S:\\plan.doc' } },
  ];
  const { text, children, codes } = await read({ 'a.msg': msg({ tags: { [TEXT]: 'Hello' }, attachments }) });
  expect(children).toMatchObject([{ name: 'Picture.png', status: 'converted' }]);
  expect(codes).toEqual(['ATTACHMENT_MISSING']);
  expect(text).toContain('S:\\plan.doc');
});

const dat = winmail({ tags: { [TEXT]: 'Dear clerk' }, attachments: [note, inner] });
const carrying = (content: Buffer) =>
  message(multipart('mixed', entity([], 'Dear clerk'), base64Entity('application/ms-tnef; name=winmail.dat', content)));

test.each([{ 'winmail.dat': dat }, { 'a.eml': carrying(dat) }] as Files[])(
  'opens winmail.dat, alone or attached (%#)',
  async (files) => {
    const { text, children } = await read(files);
    expect(text.match(/Dear clerk/g)).toHaveLength(1);
    expect(text).toContain('Deep');
    expect(children.map(({ name }) => name)).toEqual(['note.txt', 'Inner.tnef']);
  },
);

test('a damaged winmail.dat does not cost its mail', async () => {
  const { text, codes } = await read({ 'a.eml': carrying(dat.subarray(0, -20)) });
  expect(text).toContain('Dear clerk');
  expect(codes).toEqual(['CORRUPT_INPUT']);
});

test('fails a .msg that is cut off', async () => {
  const whole = msg({ tags: { [TEXT]: 'word '.repeat(4000) } });
  await expect(read({ 'a.msg': whole.subarray(0, whole.length / 2) })).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
});
