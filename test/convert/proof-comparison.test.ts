// The comparison by itself, on pages that the test writes, so that it knows what is on them.
import fc from 'fast-check';
import { PDFDocument, StandardFonts } from 'pdf-lib';
import type { Passage } from '../../src/convert/proof/stored.ts';
import { built } from '../support/built.ts';

const { findDifferences } =
  await built<typeof import('../../src/convert/proof/proofread.ts')>('convert/proof/proofread.js');
const { Pdf } = await built<typeof import('../../src/convert/pdf/document.ts')>('convert/pdf/document.js');

const MARK = '\uFFFC';

/** Each page is a list of lines. The 45th line and all after it lie below the page. */
async function proof(stored: (string | Passage)[], ...pages: string[][]) {
  const document = await PDFDocument.create();
  const font = await document.embedFont(StandardFonts.Helvetica);
  for (const lines of pages) {
    const page = document.addPage([900, 900]);
    lines.forEach((line, index) => page.drawText(line, { x: 20, y: 865 - 20 * index, size: 10, font }));
  }
  const passages = stored.map((passage) => (typeof passage === 'string' ? { text: passage } : passage));
  const finding = await findDifferences((add) => passages.forEach(add), await Pdf.load(await document.save()));
  return finding?.message;
}

describe('in any document, with its paragraphs in any order', () => {
  const word = fc.constantFrom(...'the claim is not paid for a roof and loan of within days do copy'.split(' '));
  const amount = fc.integer({ min: 1, max: 99_999 }).map(String);
  const paragraph = fc.tuple(fc.array(word, { minLength: 2, maxLength: 8 }), amount, fc.array(word, { maxLength: 8 }));
  const documents = fc
    .array(paragraph, { minLength: 2, maxLength: 24 })
    .map((paragraphs) => paragraphs.map((pieces) => pieces.flat().join(' ')))
    .chain((stored) => fc.tuple(fc.constant(stored), fc.shuffledSubarray(stored, { minLength: stored.length })));
  const header = { text: 'Office memo: do not copy', optional: true, repeatable: true };
  const footer = { text: `Page ${MARK}`, repeatable: true };

  const holds = (harm: (line: string, pick: number) => string, expected: RegExp | undefined) =>
    fc.assert(
      fc.asyncProperty(documents, fc.nat(), fc.nat(), async ([stored, order], victim, pick) => {
        const lines = order.map((line, index) => (index === victim % order.length ? harm(line, pick) : line));
        const pages = [0, 1, 2].map((page) => [
          header.text,
          ...lines.slice(8 * page, 8 * page + 8),
          `Page ${page + 1}`,
        ]);
        const message = await proof([...stored, header, footer], ...pages);
        if (expected) expect(message).toMatch(expected);
        else expect(message).toBeUndefined();
      }),
      { seed: 17, numRuns: 40 },
    );

  it('finds nothing where nothing is lost', () => holds((line) => line, undefined));

  it('finds a dropped word', () =>
    holds(
      (line, pick) =>
        line
          .split(' ')
          .toSpliced(pick % line.split(' ').length, 1)
          .join(' '),
      /is missing/,
    ));

  it('finds a changed digit', () =>
    holds(
      (line) => line.replace(/\d(?!\d)/, (digit) => String((Number(digit) + 1) % 10)),
      /“\d+” is (printed as|missing)/,
    ));

  it('finds a lost paragraph', () => holds(() => '', /is missing/));
});

describe('a warning', () => {
  it('names the page and quotes the sentence that lost its "not", among others that have theirs', async () => {
    const [first, second] = ['This letter is not an offer.', 'We do not pay for wear.'];
    const message = await proof(
      [first, 'The loan is not approved.', second],
      [first],
      ['The loan is approved.', second],
    );
    expect(message).toBe(
      'The PDF does not say what the file says: on page 2, “not” is missing in “The loan is not approved”. Compare it with the original.',
    );
  });

  it.each([
    ['500 euros claimed', '1500 euros claimed', '“500” is printed as “1500”'],
    ['Interest of 98.63 is due', 'Interest of 9863 is due', '“98.63” is printed as “9863”'],
    ['The balance is -40 today', 'The balance is 40 today', '“-” is missing'],
    ['The fee is 5 % of it', 'The fee is 5 of it', '“%” is missing'],
    ['The loan is approved', 'The loan is not approved', '“not” is added in “The loan is not approved”'],
    ['We pay euros at once', 'We pay 40 euros at once', '“40” is added'],
  ])('tells "%s" from "%s"', async (stored, printed, words) => {
    expect(await proof([stored], [printed])).toContain(words);
  });

  it('is given for text beyond the edge of the page', async () => {
    const lines = [...Array<string>(44).fill('The roof is covered'), 'Last comes an excess'];
    expect(await proof(lines, lines)).toContain('on page 1, “Last comes an excess” runs over the edge of the page');
  });

  it('shows three differences, and counts the rest', async () => {
    const lines = (amount: number) =>
      ['roof', 'door', 'wall', 'gate', 'shed'].map((it) => `The ${it} costs ${amount} now`);
    expect(await proof(lines(10), lines(20))).toMatch(/^[^;]*;[^;]*;[^;]*; and 2 more\./);
  });
});

it.each<[string, (string | Passage)[], string[][]]>([
  [
    'hyphens at the end of a line or page',
    ['An insurance certificate'],
    [['An insur-', 'ance certi-', '1'], ['ficate']],
  ],
  ['a number broken in a narrow cell', ['1,234,567.89'], [['1,234,', '567.89']]],
  ['a range broken by a page', ['From 1847-1910 on'], [['From 1847-'], ['1910 on']]],
  ['cells with no gap between them', ['Total', 'Amount'], [['TotalAmount']]],
  ['capitals and ligatures', ['Straße o\uFB03ce'], [['STRASSE OFFICE']]],
  ['the labels of a list', ['First of all', 'Second'], [['1.1 First of all', 'iv) Second']]],
  ['the mark of a footnote', [`Built in 2019${MARK} by us`], [['Built in 20191 by us']]],
  ['a value in another spelling', ['Sum', { text: '1234.5', accepts: (it) => it === '1.234,50' }], [['Sum 1.234,50']]],
])('is quiet about %s', async (_, stored, pages) => {
  expect(await proof(stored, ...pages)).toBeUndefined();
});
