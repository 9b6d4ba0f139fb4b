import { pdfPageSizes, pdfPageTexts, pdfText, runOnPdf } from '../support/pdf.ts';
import { converted } from './harness.ts';

const linesOf = (text: string) =>
  text
    .split(/[\n\f]/)
    .map((line) => line.trim().replace(/ {2,}/g, ' | '))
    .filter(Boolean);
const shown = async (name: string, content: string | Buffer) => pdfText((await converted({ [name]: content })).pdf);
const range = (length: number) => Array.from({ length }, (_, at) => at);

describe('plain text', () => {
  test('gives back the characters of every script', async () => {
    const lines = ['Grüße Ελλάδα Привет', '日本語と한국어', '👍🏽👨‍👩‍👧🇩🇪', 'السلام عليكم', 'שלום עולם', 'किताब क्षत्रिय'];
    const { pdf, warnings } = await converted({ 'a.txt': lines.join('\n') });
    for (const line of lines) expect(pdfText(pdf)).toContain(line);
    expect(warnings).toEqual([]);
  });

  test('holds more different characters than one font subset does', async () => {
    const text = String.fromCodePoint(...range(9000).map((at) => 0x4e00 + at));
    expect((await shown('a.txt', text)).replace(/\s/g, '')).toBe(text);
  });

  test('warns of a character that no font has, and of a guessed code page', async () => {
    const { warnings } = await converted({ 'a.txt': 'a \u{10fffd}', 'b.txt': Buffer.from('Grüße', 'latin1') });
    expect(warnings.map(({ code }) => code)).toEqual(['MISSING_GLYPHS', 'ENCODING_GUESSED']);
  });
});

describe('CSV', () => {
  test.each([
    'Name,Sum\n"Ott, Eva","1,5"\n',
    'Name;Sum\r\nOtt, Eva;1,5\r\n;\r\n',
    'Name\tSum\rOtt, Eva\t1,5',
    'sep=:\nName:Sum\nOtt, Eva:1,5',
  ])('finds the cells of %j', async (csv) => {
    expect(linesOf(await shown('a.csv', csv))).toEqual(['Name | Sum', 'Ott, Eva | 1,5']);
  });

  test('shows a title once and the header on every page', async () => {
    const csv = ['Stock list', '', 'Item;Count', ...range(100).map((at) => `item${at};${at}`)].join('\n');
    const [first = '', second = ''] = pdfPageTexts((await converted({ 'a.csv': csv })).pdf);
    expect(linesOf(first).slice(0, 2)).toEqual(['Stock list', 'Item | Count']);
    expect(linesOf(second)[0]).toBe('Item | Count');
  });

  test('keeps every cell of a table that is too wide, and of a row that is too high', async () => {
    const rows = range(3).map((row) => range(60).map((column) => `r${row}c${column}x`));
    const words = range(200).map((at) => `w${at}x`);
    const { pdf } = await converted({ 'a.csv': `${rows.join('\n')}\n"${words.join('\n')}"` });
    expect(pdfPageSizes(pdf)[0]).toEqual([842, 595]);
    const text = runOnPdf(pdf, 'pdftotext', (path) => [path, '-']).toString();
    expect([...rows.flat(), ...words].filter((cell) => !text.includes(cell))).toEqual([]);
  });
});

describe('JSON and XML', () => {
  test('indents JSON without changing a value', async () => {
    expect(await shown('a.json', '{"id":12345678901234567890,"id":[1.10,"a,{"]}')).toMatch(
      /\{\n +"id": 12345678901234567890,\n +"id": \[\n +1\.10,\n +"a,\{"\n/,
    );
  });

  test('indents XML in its declared encoding, and leaves mixed content and entities alone', async () => {
    const lines = [
      '<?xml version="1.0" encoding="ISO-8859-15"?>',
      '<a>',
      '<p>5 ¤ <b>&x;</b></p>',
      '<c d=">"/>',
      '</a>',
    ];
    const text = await shown('a.xml', Buffer.from(lines.join(''), 'latin1'));
    expect(linesOf(text)).toEqual(lines.map((line) => line.replace('¤', '€')));
  });

  test.each([
    ['a.json', '{"a":[1,'],
    ['a.xml', '<a><b></a>'],
  ])('shows a malformed %s as it is', async (name, source) => {
    expect((await shown(name, source)).trim()).toBe(source);
  });
});

describe('calendars', () => {
  test('shows an invitation as fields, in the time zone of the reader', async () => {
    const event = [
      'SUMMARY:Review',
      'DTSTART;TZID=Europe/Berlin:20260701T100000',
      'DTEND:20260701T090000Z',
      'RRULE:FREQ=WEEKLY;COUNT=3',
      'ATTENDEE;CN=Eva;PARTSTAT=ACCEPTED:mailto:eva@example.org',
      'X-ROOM:B12',
    ];
    const ics = ['BEGIN:VCALENDAR', 'METHOD:REQUEST', 'BEGIN:VEVENT', ...event, 'END:VEVENT', 'END:VCALENDAR'];
    expect(linesOf(await shown('a.ics', ics.join('\r\n'))).slice(0, 7)).toEqual([
      'Invitation',
      'Review',
      expect.stringMatching(/^Start .*1 July 2026.*08:00 UTC/),
      expect.stringMatching(/^End .*09:00 UTC/),
      'Repeats | Every week; 3 times',
      'Attendee | Eva <eva@example.org>, accepted',
      'X-ROOM | B12',
    ]);
  });

  test('shows a broken calendar as text, with a warning', async () => {
    const { pdf, warnings } = await converted({ 'a.ics': 'BEGIN:VCALENDAR\nno colon here' });
    expect(pdfText(pdf)).toContain('no colon here');
    expect(warnings).toMatchObject([{ code: 'SHOWN_AS_TEXT' }]);
  });
});
