// The files that the mails of a day's post carry. All are made here, and are the same for the same seed.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { program } from '../compare.ts';
import { chapters, docx, photo, prose, slides, workbook, zip } from '../engines/inputs.ts';
import { officeProfile } from '../engines/peers.ts';
import { heading, printLedger } from '../files/ledger.ts';
import { sized } from '../size.ts';

const LEDGER_PAGES = sized(60, 8);
const SLIDES = sized(8, 1);
const PHOTO_WIDTHS = sized([1600, 2000, 3200, 4000], [400]);
const SCAN_PAGES = sized([1, 2, 3, 6], [1]);

/** A file, and what its pages must show. */
export interface Item {
  name: string;
  content: Buffer;
  /** In their order. */
  phrases: string[];
  pictures: number;
}

/** Seeded choices, by the Lehmer generator. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  between(least: number, most: number): number {
    this.#state = (this.#state * 48_271) % 2_147_483_647;
    return least + (this.#state % (most - least + 1));
  }

  oneOf<T>(choices: T[]): T {
    return choices[this.between(0, choices.length - 1)]!;
  }
}

/** What takes too long to make for each mail. docgate caches no results, so it gains nothing from a repeat. */
interface Stock {
  ledger: PDFDocument;
  presentation: Buffer;
  photos: Buffer[];
  scans: Item[];
}

async function presentationIn(folder: string): Promise<Buffer> {
  const source = join(folder, 'talk.fodp');
  await writeFile(source, slides(SLIDES));
  const profile = officeProfile(join(folder, 'profile'));
  await program('soffice', profile, '--headless', '--convert-to', 'pptx', '--outdir', folder, source);
  return readFile(join(folder, 'talk.pptx'));
}

/** The same pages as a fax's TIFF, and as a scanner's PDF of grey pictures. */
async function scansIn(folder: string, pages: number): Promise<Item[]> {
  const [tiff, pdf] = [join(folder, 'scan.tif'), join(folder, 'scan.pdf')];
  await printLedger(tiff, pages, '-sDEVICE=tiffg4', '-r200', '-dMaxStripSize=0');
  await printLedger(pdf, pages, '-sDEVICE=pdfimage8', '-r200', '-sCompression=JPEG');
  return [
    { name: 'fax.tif', content: await readFile(tiff), phrases: [], pictures: pages },
    { name: 'scan.pdf', content: await readFile(pdf), phrases: [], pictures: pages },
  ];
}

export class Attachments {
  private constructor(
    private readonly folder: string,
    private readonly dice: Dice,
    private readonly stock: Stock,
  ) {}

  static async create(folder: string, dice: Dice): Promise<Attachments> {
    const ledger = join(folder, 'ledger.pdf');
    await printLedger(ledger, LEDGER_PAGES, '-sDEVICE=pdfwrite');
    const scans: Item[] = [];
    for (const pages of SCAN_PAGES) scans.push(...(await scansIn(folder, pages)));
    return new Attachments(folder, dice, {
      ledger: await PDFDocument.load(await readFile(ledger)),
      presentation: await presentationIn(folder),
      photos: await Promise.all(PHOTO_WIDTHS.map((width) => photo(width))),
      scans,
    });
  }

  #name(stem: string, extension: string): string {
    return `${stem}-${this.dice.between(100_000, 999_999)}.${extension}`;
  }

  async pdf(): Promise<Item> {
    const pages = this.dice.oneOf([1, 1, 2, 2, 3, 8]);
    const first = this.dice.between(0, LEDGER_PAGES - pages);
    const indices = Array.from({ length: pages }, (_, page) => first + page);
    const document = await PDFDocument.create({ updateMetadata: false });
    for (const page of await document.copyPages(this.stock.ledger, indices)) document.addPage(page);
    const content = Buffer.from(await document.save());
    const phrases = indices.map((index) => heading(index + 1));
    return { name: this.#name('statement', 'pdf'), content, phrases, pictures: 0 };
  }

  async letter(): Promise<Item> {
    const pages = chapters(this.dice.oneOf([1, 1, 2, 3, 6]));
    for (const page of pages) page.push(prose(30, this.dice.between(1, 1e6)));
    return { name: this.#name('letter', 'docx'), content: await docx(pages), phrases: pages.flat(), pictures: 0 };
  }

  async workbook(): Promise<Item> {
    const rows = this.dice.between(10, 300);
    const phrases = ['Item 1', `Item ${rows}`];
    return { name: this.#name('costs', 'xlsx'), content: await workbook(rows), phrases, pictures: 0 };
  }

  presentation(): Item {
    const phrases = [`Slide ${SLIDES}`];
    return { name: this.#name('talk', 'pptx'), content: this.stock.presentation, phrases, pictures: 0 };
  }

  photo(): Item {
    return { name: this.#name('photo', 'jpg'), content: this.dice.oneOf(this.stock.photos), phrases: [], pictures: 1 };
  }

  scan(): Item {
    return this.dice.oneOf(this.stock.scans);
  }

  /** Holds a letter, a photo and a PDF, which is also the order of their names. */
  async archive(format: 'zip' | '7z'): Promise<Item> {
    const items = [await this.letter(), this.photo(), await this.pdf()];
    const name = this.#name('papers', format);
    const shown = { name, phrases: items.flatMap(({ phrases }) => phrases), pictures: 1 };
    if (format === 'zip') return { ...shown, content: await zip(items) };
    const at = (file: string): string => join(this.folder, file);
    for (const item of items) await writeFile(at(item.name), item.content);
    await program('7z', 'a', '-mtm=off', at(name), ...items.map((item) => at(item.name)));
    return { ...shown, content: await readFile(at(name)) };
  }
}
