import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { picture } from '../support/documents.ts';
import { base64Entity, entity, message, multipart } from '../support/mime.ts';
import { msg, rtfBody } from '../support/outlook.ts';
import { pdfText } from '../support/pdf.ts';
import { converted, folderWith, type Files } from './harness.ts';

async function read(files: Files, parameters = {}) {
  const { pdf, contents, warnings } = await converted(files, { parameters });
  return { text: pdfText(pdf), children: contents[0]!.children, codes: warnings.map(({ code }) => code) };
}

describe('a malformed mail keeps its text', () => {
  const text = 'Grüße: we accept';
  const body = entity('Content-Type: text/plain; charset=utf-8', text);
  const whole = message(body).toString();
  const mixed = message(multipart('mixed', base64Entity('text/plain', text))).toString();

  test.each([
    ['UTF-16', Buffer.from(`\ufeff${whole}`, 'utf16le')],
    ['UTF-16BE without a mark', iconv.encode(whole, 'utf-16be')],
    ['a space for the empty line', whole.replace('\r\n\r\n', '\r\n \r\n')],
    ['no empty line before a boundary', mixed.replace('\r\n\r\n', '\r\n')],
    ['a space for the empty line of a part', mixed.replace('base64\r\n\r\n', 'base64\r\n \r\n')],
    ['a parameter that is not indented', mixed.replace('; boundary', ';\r\nboundary')],
  ])('%s', async (_, file) => {
    expect(await read({ 'a.eml': file })).toMatchObject({ text: expect.stringContaining(text), codes: [] });
  });

  test.each([
    '=?iso-2022-jp?B?GyRCQEE1YT1xJE5B?= =?ISO-2022-JP?B?d0lVJEskRCQkJEYbKEI=?=',
    '=?iso-2022-jp?B?GyRCQEE1YT1xGyhC?= =?iso-2022-jp?B?GyRCJE5Bd0lVGyhC?=',
    '=?UTF-8?Q?=E8=AB=8B=E6?= =?utf-8?Q?=B1=82=E6=9B=B8=E3=81=AE=E9=80=81=E4=BB=98?=',
  ])('the subject %s', async (subject) => {
    expect((await read({ 'a.eml': message(body, subject) })).text).toContain('請求書の送付');
  });
});

describe('the code page of a few letters', () => {
  // The same bytes are everyday characters in Chinese, Japanese and Korean.
  const short = iconv.encode('김철수', 'cp949');

  test('short GBK is Chinese', async () => {
    expect((await read({ 'a.txt': iconv.encode('张三', 'gbk') })).text).toContain('张三');
  });

  test('follows the locale', async () => {
    const bytes = iconv.encode('山田', 'euc-jp');
    expect((await read({ 'a.txt': bytes })).text).not.toContain('山田');
    expect((await read({ 'a.txt': bytes }, { locale: 'ja-JP' })).text).toContain('山田');
  });

  test('does not follow it against the text', async () => {
    const { text } = await read({ 'a.txt': iconv.encode('Grüße', 'latin1') }, { locale: 'zh-CN' });
    expect(text).toContain('Grüße');
  });

  test('follows the text of its mail, in the header and in a file', async () => {
    const parts = [
      base64Entity('text/plain; charset=utf-8', '안녕하세요'),
      base64Entity('text/plain; name=a.txt', short),
    ];
    const { text } = await read({ 'a.eml': message(multipart('mixed', ...parts), short.toString('latin1')) });
    expect(text.match(/김철수/g)).toHaveLength(2);
  });

  test('follows the texts of its archive, in a name', async () => {
    const folder = folderWith({});
    const path = Buffer.concat([Buffer.from(`${folder}/`), iconv.encode('山田.txt', 'euc-jp')]);
    writeFileSync(path, iconv.encode('お世話になっております', 'euc-jp'));
    const { children } = await read({ 'a.tar': execFileSync('tar', ['-c', '-C', folder, '.']) });
    expect(children).toMatchObject([{ name: '山田.txt' }]);
  });

  test.each([1031, 1033])('follows the locale %p of a .msg', async (locale) => {
    const tags = { 0x3fde0003: 65001, 0x3ff10003: locale, 0x0037001e: iconv.encode('Test äöü', 'latin1') };
    expect((await read({ 'a.msg': msg({ tags }) })).text).toContain('Test äöü');
  });
});

describe('Outlook', () => {
  const exchange = { 0x0c1a001f: 'Desk', 0x0c1f001f: '/O=EXAMPLE/CN=DESK' };
  const html = (source: string) => ({ 0x10130102: Buffer.from(source) });

  test.each([{ 0x5d0a001f: 'desk@example.com' }, { 0x007d001f: 'From: Desk <desk@example.com>\r\n' }])(
    'finds the address of an Exchange sender in %p',
    async (tags) => {
      const { text } = await read({ 'a.msg': msg({ tags: { ...exchange, ...tags } }) });
      expect(text).toContain('Desk <desk@example.com>');
    },
  );

  test('does not give the sender the address of someone who changed the mail', async () => {
    const tags = { ...exchange, 0x3ffa001f: 'Clerk', 0x5d0b001f: 'clerk@example.org' };
    expect((await read({ 'a.msg': msg({ tags }) })).text).not.toContain('clerk@');
  });

  test('shows a birthday as its day', async () => {
    const tags = { 0x001a001f: 'IPM.Contact', 0x3a420040: new Date('1999-12-31T23:00Z') };
    expect((await read({ 'a.msg': msg({ tags }) })).text).toMatch(/Birthday: 1 January 2000\n/);
  });

  test('prefers edited RTF to stale HTML, and draws a bullet once', async () => {
    const rtf = String.raw`{\rtf1\fromhtml1{\*\htmltag <ul><li>}{\pntext *\tab}Withdrawn{\*\htmltag </ul>}}`;
    const { text } = await read({ 'a.msg': msg({ tags: { 0x10160003: 2, ...html('Offered'), ...rtfBody(rtf) } }) });
    expect(text).toContain('Withdrawn');
    expect(text).not.toMatch(/Offered|\*/);
  });

  test('shows a picture that the body names by its location', async () => {
    const logo = { 0x3707001f: 'a.png', 0x3713001f: 'my logo.png', 0x37010102: await picture().png().toBuffer() };
    const file = msg({ tags: html('<img src="my logo.png">Hello'), attachments: [{ tags: logo }] });
    const { text, codes } = await read({ 'a.msg': file });
    expect(text.split('\f')).toHaveLength(2);
    expect(codes).toEqual([]);
  });

  test('says that a PGP mail is encrypted', async () => {
    const attachments = ['Version: 1\n', '-----BEGIN PGP MESSAGE-----\n\nhIwDY32hYGCE\n=abcd'].map((data) => ({
      tags: { 0x37010102: Buffer.from(data) },
    }));
    expect((await read({ 'a.msg': msg({ tags: {}, attachments }) })).codes).toEqual(['MAIL_ENCRYPTED']);
  });
});
