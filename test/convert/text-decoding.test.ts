import iconv from 'iconv-lite';
import { decodeText } from '../../src/convert/formats/text/decode.ts';

describe('decoding text', () => {
  test.each([
    ['Größe 5 €', 'windows-1252'],
    ['déjà vu', 'windows-1252'],
    ['Übersicht März.txt', 'cp850'],
    ['Dziękuję', 'windows-1250'],
    ['Příliš žluťoučký', 'iso-8859-2'],
    ['Счет на оплату', 'windows-1251'],
    ['Привет', 'koi8-r'],
    ['договор.pdf', 'cp866'],
    ['Καλημέρα', 'windows-1253'],
    ['請求書.pdf', 'shift_jis'],
    ['会议纪要', 'gbk'],
    ['中文檔案', 'big5'],
    ['안녕하세요', 'cp949'],
    ['Grüße aus Köln', 'utf-16le'],
    ['Привет, мир и все', 'utf-16be'],
  ])('recognises %s in %s without a label', async (text, encoding) => {
    expect(await decodeText(iconv.encode(text, encoding))).toBe(text);
  });

  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('believes the mark of %s', async (encoding) => {
    expect(await decodeText(iconv.encode('日本', encoding, { addBOM: true }), { declared: 'latin1' })).toBe('日本');
  });

  test.each([
    ['Grüße', 'utf-8', 'iso-8859-1'],
    ['Grüße', 'utf-8', 'utf-16'],
    ['Grüße', 'latin1', 'utf-8'],
    ['Grüße', 'latin1', 'x-unknown'],
    ['Привет', 'windows-1251', 'us-ascii'],
    ['5 €', 'windows-1252', 'iso-8859-1'],
    ['똠방', 'cp949', 'ks_c_5601-1987'],
    ['①髙', 'cp932', 'cp932'],
    ['Grüße', 'utf-7', 'unicode-1-1-utf-7'],
  ])('reads %s in %s when labelled %s', async (text, encoding, declared) => {
    expect(await decodeText(iconv.encode(text, encoding), { declared })).toBe(text);
  });

  test('follows the escapes of ISO-2022-JP', async () => {
    expect(await decodeText(Buffer.from('\x1b$BF|K\\\x1b(B'))).toBe('日本');
  });

  test('reads a stray Western letter in UTF-8', async () => {
    const bytes = Buffer.concat([Buffer.from('Grüße für Jörg Müller, '), Buffer.from('Zoë', 'latin1')]);
    expect(await decodeText(bytes)).toBe('Grüße für Jörg Müller, Zoë');
  });

  test('uses the fallback only for what is not Unicode', async () => {
    expect(await decodeText(Buffer.from([0xe4]), { fallback: 'windows-1251' })).toBe('д');
    expect(await decodeText(Buffer.from('ä'), { fallback: 'windows-1251' })).toBe('ä');
  });
});
