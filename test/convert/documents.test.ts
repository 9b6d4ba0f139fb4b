import { readFileSync } from 'node:fs';
import { lockedPdf, mail, picture, textPdf, UNKNOWN_BYTES } from '../support/documents.ts';
import { pdfAttachment, pdfBookmarks, pdfPageTexts, pdfText, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';

describe('text', () => {
  const german = 'Sehr geehrte Damen und Herren, für die Prüfung der Schäden überweisen wir Ihnen die Gebühr.';

  test.each([
    ['UTF-8', Buffer.from('Grüße, Ελλάδα, Привет €'), 'Grüße, Ελλάδα, Привет €'],
    ['UTF-16', Buffer.from('\ufeffGrüße, Привет', 'utf16le'), 'Grüße, Привет'],
    ['Latin-1', Buffer.from(german, 'latin1'), 'Prüfung der Schäden'],
  ])('in %s reads back', async (_, bytes, expected) => {
    expect(pdfText((await converted({ 'note.txt': bytes })).pdf)).toContain(expected);
  });

  test('wraps and runs over pages without losing a word', async () => {
    const words = Array.from({ length: 1500 }, (_, index) => `word${index}`);
    const { pdf, results } = await converted({ 'long.txt': words.join(' ') });
    expect(results[0]!.pages).toBeGreaterThan(1);
    expect(pdfText(pdf).trim().split(/\s+/)).toEqual(words);
  });

  test('with a character that the font lacks raises a warning', async () => {
    const { warnings } = await converted({ 'note.txt': 'Private use: \u{10fffd}' });
    expect(warnings).toMatchObject([{ code: 'MISSING_GLYPHS', part: 'note.txt' }]);
  });
});

describe('a PDF', () => {
  test('alone comes back byte for byte', async () => {
    const original = await textPdf('One', 'Two');
    const { pdf, contents } = await converted({ 'two.pdf': original });
    expect(readFileSync(pdf).equals(original)).toBe(true);
    expect(contents).toMatchObject([{ status: 'converted', firstPage: 1, pages: 2 }]);
  });

  test('with an owner password keeps its text when merged', async () => {
    const { pdf } = await converted({ 'a.txt': 'First', 'b.pdf': lockedPdf(await textPdf('Guarded'), '') });
    expect(pdfPageTexts(pdf).map((text) => text.trim())).toEqual(['First', 'Guarded']);
  });

  test('that is locked opens with its password only', async () => {
    const files = { 'locked.pdf': lockedPdf(await textPdf('Secret'), 'sesame') };
    expect(pdfText((await converted(files, { parameters: { password: 'sesame' } })).pdf)).toContain('Secret');
    expect(pdfText((await converted(files, { parameters: { passwords: 'no\nsesame\nnor' } })).pdf)).toContain('Secret');
    await expect(converted(files, { parameters: { password: 'no' } })).rejects.toMatchObject({
      code: 'PASSWORD_REQUIRED',
    });
  });
});

describe('a mail', () => {
  test('and all that is nested in it agree in pages, directory, bookmarks and contents', async () => {
    const inner = mail({ text: 'Inner body', attachments: { 'photo.jpg': await picture().jpeg().toBuffer() } });
    const attachments = { 'Prüfung.pdf': await textPdf('One', 'Two'), 'forward.eml': inner };
    const text = `Dear clerk\n${'line\n'.repeat(70)}`;
    const { pdf, contents, warnings } = await converted({ 'claim.eml': mail({ subject: 'Größe', text, attachments }) });

    const pages = pdfPageTexts(pdf);
    expect(pages[0]).toMatch(/sender@example.com.*Größe.*Prüfung.pdf +PDF .* 3\n.*photo.jpg +JPEG .* 6\n.*Dear clerk/s);
    expect(pages[4]).toMatch(/photo.jpg +JPEG .* 6\n.*Inner body/s);
    expect(pages[5]?.trim()).toBe('photo.jpg');
    expect(runOnPdf(pdf, 'pdfimages', (path) => ['-list', path]).toString()).toMatch(/^ +6 .* jpeg /m);
    const forward = { title: 'forward.eml', page: 5, children: [{ title: 'photo.jpg', page: 6 }] };
    expect(pdfBookmarks(pdf)).toMatchObject([
      { title: 'claim.eml', page: 1, children: [{ title: 'Prüfung.pdf', page: 3 }, forward] },
    ]);
    expect(contents).toMatchObject([{ mediaType: 'message/rfc822', status: 'converted', firstPage: 1, pages: 6 }]);
    expect(contents[0]!.children).toMatchObject([
      { name: 'Prüfung.pdf', firstPage: 3, pages: 2 },
      { firstPage: 5, pages: 2, children: [{ mediaType: 'image/jpeg', firstPage: 6, pages: 1 }] },
    ]);
    expect(warnings).toEqual([]);
  });

  test('keeps what cannot be converted: a notice page, the file itself and a warning', async () => {
    const locked = lockedPdf(await textPdf('Secret'), 'sesame');
    const inner = mail({ attachments: { 'plan.dwg': locked } });
    const attachments = { 'plan.dwg': UNKNOWN_BYTES, 'inner.eml': inner, 'empty.txt': '' };
    const { pdf, contents, warnings } = await converted({ 'claim.eml': mail({ attachments }) });
    expect(warnings).toMatchObject([
      { code: 'UNSUPPORTED_FORMAT', part: 'claim.eml/plan.dwg' },
      { code: 'PASSWORD_REQUIRED', part: 'claim.eml/inner.eml/plan.dwg' },
    ]);
    expect(contents[0]!.children[2]).toMatchObject({ name: 'empty.txt', status: 'skipped' });
    expect(contents[0]!.children[0]).toMatchObject({ status: 'embedded', firstPage: 2, pages: 1 });
    expect(pdfPageTexts(pdf)[1]).toMatch(/could not be converted.*plan.dwg.*not supported/s);
    expect(pdfAttachment(pdf, 'plan.dwg').equals(UNKNOWN_BYTES)).toBe(true);
    expect(pdfAttachment(pdf, '2-plan.dwg').equals(locked)).toBe(true);
  });
});

test('merge=false gives each input a PDF with a name of its own', async () => {
  const files = { 'a.txt': 'Text', 'a.pdf': await textPdf('One', 'Two') };
  const { results, contents } = await converted(files, { parameters: { merge: 'false' } });
  expect(results).toMatchObject([
    { name: 'a.pdf', pages: 1 },
    { name: 'a-2.pdf', pages: 2 },
  ]);
  expect(contents.map(({ firstPage }) => firstPage)).toEqual([1, 1]);
});

test('progress rises to 100', async () => {
  const heard: number[] = [];
  await converted({ 'a.txt': 'A', 'b.txt': 'B' }, { onProgress: (percent) => heard.push(percent) });
  expect(heard).toEqual([...new Set(heard)].sort((a, b) => a - b));
  expect(heard.at(-1)).toBe(100);
});
