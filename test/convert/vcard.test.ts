import { execFileSync } from 'node:child_process';
import { picture } from '../support/documents.ts';
import { pdfText } from '../support/pdf.ts';
import { damagedCopies } from '../support/damaged-copies.ts';
import { converted } from './harness.ts';

const card = (version: string, ...lines: string[]) =>
  ['BEGIN:VCARD', `VERSION:${version}`, ...lines, 'END:VCARD', ''].join('\r\n');
const PHOTO = (await picture(60, 80).jpeg().toBuffer()).toString('base64');
const OLD = card(
  '2.1',
  'N;CHARSET=Windows-1251;ENCODING=QUOTED-PRINTABLE:=C8=E2=E0=ED=EE=E2;=CE=EB=\r\n=E5=E3',
  'TEL;CELL;PREF:+49 170 555',
  'NOTE:See C:\\new',
  `PHOTO;JPEG;ENCODING=BASE64:\r\n${PHOTO.replace(/.{1,72}/g, '  $&\r\n')}`,
);
const NEW = card(
  '4.0',
  'FN:Änne Roth',
  'N:Roth;Änne;;Dr.;',
  'ORG:Roth\\, Söhne;Claims',
  'ADR;TYPE=work;LABEL="Gate 2^nBack":;;Ring 1;Köln;NRW;50667;Germany',
  'item1.EMAIL:roth@exam\r\n ple.org',
  'item1.X-ABLabel:Boat',
  'X-POLICY:77-B',
  'a stray line',
  `PHOTO:data:image/jpeg;base64,${PHOTO}`,
);

async function printed(file: Buffer | string) {
  const outcome = await converted({ 'a.vcf': file });
  return { ...outcome, text: pdfText(outcome.pdf).replace(/\s+/g, ' ') };
}

test('every value of several cards is printed, with their photos', async () => {
  const { pdf, text, warnings } = await printed(OLD + NEW);
  const old = ['Олег Иванов', 'Phone (mobile, preferred)', '+49 170 555', 'C:\\new'];
  const recent = ['Dr. Änne Roth', 'Roth, Söhne', 'Claims', '50667 Köln', 'NRW', 'Gate 2', 'E-mail (Boat)'];
  for (const value of [...old, ...recent, 'roth@example.org', '77-B', 'a stray line']) expect(text).toContain(value);
  expect(text).not.toMatch(/BEGIN|base64/i);
  expect(String(execFileSync('pdfimages', ['-list', pdf])).match(/ image /g)).toHaveLength(2);
  expect(warnings).toEqual([]);
});

test.each([
  ['UTF-16', Buffer.from(`\ufeff${NEW}`, 'utf16le')],
  ['Windows-1252', Buffer.from(NEW, 'latin1')],
])('a card in %s keeps its letters', async (_, file) => {
  expect((await printed(file)).text).toMatch(/Änne Roth.*Söhne.*Köln/);
});

test('a file inside a card goes along in the original', async () => {
  const { warnings } = await printed(card('3.0', 'FN:Ann', 'KEY;ENCODING=b:AAECAw=='));
  expect(warnings).toMatchObject([{ code: 'CONTENT_NOT_PRINTED', message: expect.stringContaining('is embedded') }]);
});

test('a photo is held to the limit', async () => {
  const limited = converted({ 'a.vcf': NEW }, { limits: { maxPixels: 100 } });
  await expect(limited).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('damage is never called a fault of docgate', async () => {
  for (const copy of damagedCopies(Buffer.from(OLD + NEW), 8)) {
    const { code } = await converted({ 'a.vcf': copy }).then(
      () => ({ code: 'none' }),
      (error) => error,
    );
    expect(['none', 'CORRUPT_INPUT', 'UNSUPPORTED_FORMAT']).toContain(code);
  }
});
