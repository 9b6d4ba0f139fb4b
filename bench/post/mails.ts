// A day's post at an insurer: which mails it has, and how to tell that a PDF shows all of one.
import { pageTexts, program } from '../compare.ts';
import { entity, logo, multipart, prose } from '../engines/inputs.ts';
import { sized } from '../size.ts';
import { Attachments, Dice, type Item } from './attachments.ts';

const SEED = 20_250_303;
const HTML_PERCENT = 70;
// Three digits of width leave out the icon that Chromium draws for a missing picture.
const LISTED_PICTURE = /^ *\d+ +\d+ image +\d{3}/gm;

type Attach = () => Item | Promise<Item>;

interface Kind {
  /** How many of a hundred mails. */
  count: number;
  /** The least and the most attachments. */
  files: [number, number];
  attach: Attach;
}

function body(dice: Dice, picture: Buffer): Omit<Item, 'name' | 'content'> & { mime: string } {
  const phrases = Array.from({ length: dice.between(1, 6) }, () => prose(dice.between(10, 70), dice.between(1, 1e6)));
  const plain = entity('Content-Type: text/plain; charset=utf-8', Buffer.from(phrases.join('\r\n\r\n')));
  if (dice.between(1, 100) > HTML_PERCENT) return { mime: plain, phrases, pictures: 0 };
  const html = `<html><body style="font: 10pt sans-serif"><p>${phrases.join('</p><p>')}</p>
    <table><tr><td><img src="cid:logo"></td><td><b>Claims office</b><br>1 Harbour Road</td></tr></table></body></html>`;
  const related = multipart('related', [
    entity('Content-Type: text/html; charset=utf-8', Buffer.from(html)),
    entity('Content-Type: image/png\r\nContent-ID: <logo>', picture),
  ]);
  return { mime: multipart('alternative', [plain, related]), phrases, pictures: 1 };
}

function mail(dice: Dice, picture: Buffer, attachments: Item[]): Item {
  const subject = `Claim ${dice.between(100_000, 999_999)}`;
  const text = body(dice, picture);
  const attached = attachments.map(({ name, content }) =>
    entity(`Content-Type: application/octet-stream\r\nContent-Disposition: attachment; filename="${name}"`, content),
  );
  const head = [
    `From: customer${dice.between(1, 999)}@example.com`,
    'To: claims@example.org',
    `Subject: ${subject}`,
    'Date: 3 Mar 2025 10:00:00 +0000',
    'MIME-Version: 1.0',
  ];
  const shown = [text, ...attachments];
  return {
    name: 'claim.eml',
    content: Buffer.from([...head, multipart('mixed', [text.mime, ...attached])].join('\r\n')),
    phrases: [subject, ...shown.flatMap(({ phrases }) => phrases)],
    pictures: shown.reduce((sum, { pictures }) => sum + pictures, 0),
  };
}

function kinds(make: Attachments, forwarded: Attach): Kind[] {
  return [
    { count: 20, files: [0, 0], attach: () => make.pdf() },
    { count: 25, files: [1, 3], attach: () => make.pdf() },
    { count: 15, files: [1, 2], attach: () => make.letter() },
    { count: 7, files: [1, 1], attach: () => make.workbook() },
    { count: 2, files: [1, 1], attach: () => make.presentation() },
    { count: 12, files: [1, 4], attach: () => make.photo() },
    { count: 10, files: [1, 1], attach: () => make.scan() },
    { count: 5, files: [1, 1], attach: () => make.archive('zip') },
    { count: 1, files: [1, 1], attach: () => make.archive('7z') },
    { count: 3, files: [1, 1], attach: forwarded },
  ];
}

export interface Post {
  /** One mail of each kind. */
  samples: Item[];
  /** 200 other mails, shuffled. At the tiny size, the samples. */
  mails: Item[];
}

export async function daysPost(folder: string): Promise<Post> {
  const dice = new Dice(SEED);
  const [make, picture] = [await Attachments.create(folder, dice), await logo()];
  const all = kinds(make, async () => mail(dice, picture, [await make.pdf()]));
  const write = async ({ files, attach }: Kind): Promise<Item> => {
    const attachments: Item[] = [];
    for (let left = dice.between(...files); left > 0; left--) attachments.push(await attach());
    return mail(dice, picture, attachments);
  };
  const [samples, mails]: [Item[], Item[]] = [[], []];
  for (const kind of all) {
    samples.push(await write(kind));
    for (let left = sized(2 * kind.count, 0); left > 0; left--) {
      mails.splice(dice.between(0, mails.length), 0, await write(kind));
    }
  }
  return { samples, mails: sized(mails, samples) };
}

/** Throws unless the PDF has the mail's subject, its text and its attachments' in order, and all pictures. */
export async function checkMail(pdf: string, { phrases, pictures }: Item): Promise<void> {
  const text = (await pageTexts(pdf)).join(' ').replace(/\s+/g, ' ');
  let position = 0;
  for (const phrase of phrases) {
    position = text.indexOf(phrase, position);
    if (position < 0) throw new Error(`${pdf} of "${phrases[0]}" lacks "${phrase}" in its place.`);
  }
  const found = (await program('pdfimages', '-list', pdf)).match(LISTED_PICTURE)?.length ?? 0;
  if (found !== pictures) throw new Error(`${pdf} of "${phrases[0]}" has ${found} pictures, not ${pictures}.`);
}
