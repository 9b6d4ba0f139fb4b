// One made-up letter in each of the cover's languages, each with a flaw that scans and photos have.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import sharp from 'sharp';
import { sized } from '../size.ts';

// A5 at 200 dpi.
const [WIDTH, HEIGHT, DPI] = [1166, 1654, 200];
const COPIES = sized(4, 1);

interface Letter {
  language: string;
  flaw: string;
  /** Clockwise, in degrees. */
  angle: number;
  /** The share of the light that reaches a place, which is given in shares of the page's sides. */
  light?: (x: number, y: number) => number;
  stamp?: string;
  lines: string[];
}

const LETTERS: Letter[] = [
  {
    language: 'eng',
    flaw: 'a scan with a fax header as text',
    angle: 0,
    stamp: 'FAX 0100 200300 P.01',
    lines: [
      'The storm lifted eleven tiles from our roof.',
      'A builder covered the hole that same evening.',
      'Please tell us which papers you still need.',
    ],
  },
  {
    language: 'deu',
    flaw: 'a scan on its head',
    angle: 180,
    lines: [
      'Der Sturm hat elf Ziegel vom Dach gerissen.',
      'Für die Prüfung schicken wir Ihnen zwölf Fotos.',
      'Größere Schäden sind bisher nicht entstanden.',
    ],
  },
  {
    language: 'fra',
    flaw: 'a scan at 4 degrees',
    angle: 4,
    lines: [
      'La tempête a arraché onze tuiles de notre toit.',
      'Un couvreur a fermé le trou dès le même soir.',
      'Vous trouverez sa facture derrière cette lettre.',
    ],
  },
  {
    language: 'ita',
    flaw: 'a scan at 12 degrees',
    angle: -12,
    lines: [
      'La tempesta ha tolto undici tegole dal tetto.',
      'Un muratore ha già chiuso il buco più grande.',
      'La sua fattura è allegata a questa lettera.',
    ],
  },
  {
    language: 'spa',
    flaw: 'a scan on its side, 3 degrees off',
    angle: 273,
    lines: [
      'La tormenta arrancó once tejas de la casa.',
      'Un albañil cerró el agujero esa misma tarde.',
      'Mañana les enviaré también las fotografías.',
    ],
  },
  {
    language: 'nld',
    flaw: 'a photo with a shadow, at 6 degrees',
    angle: 6,
    light: (x, y) => (0.95 - 0.25 * y) * Math.min(1, Math.max(0.45, 8 * (x + 0.3 * y - 0.5))),
    lines: [
      'De storm heeft elf pannen van het dak geblazen.',
      'Een aannemer heeft het gat meteen gedicht.',
      'Zijn rekening vindt u achter deze brief.',
    ],
  },
];

export interface HardScan extends Pick<Letter, 'language' | 'flaw'> {
  path: string;
  words: string[];
}

async function picture(lines: string[], { angle, light = (): number => 1 }: Letter): Promise<Buffer> {
  const texts = lines.map((line, at) => `<text x="240" y="${500 + 52 * at}">${line}</text>`);
  const page = `<svg width="${WIDTH}" height="${HEIGHT}" font-family="Liberation Serif" font-size="31">
    <rect width="100%" height="100%" fill="#fff"/><g fill="#222">${texts.join('')}</g></svg>`;
  const { data, info } = await sharp(Buffer.from(page))
    .removeAlpha()
    .rotate(angle, { background: 'white' })
    .blur(0.6)
    .toColourspace('b-w')
    .raw()
    .toBuffer({ resolveWithObject: true });
  let state = 1;
  const noise = (): number => ((state = (state * 48_271) % 2_147_483_647) % 13) - 6;
  const lit = Uint8ClampedArray.from(
    data,
    (value, at) => value * light((at % info.width) / info.width, at / data.length) + noise(),
  );
  return sharp(lit, { raw: info }).toColourspace('b-w').jpeg({ quality: 75 }).toBuffer();
}

export async function hardScans(folder: string): Promise<HardScan[]> {
  const scans: HardScan[] = [];
  for (const letter of sized(LETTERS, LETTERS.slice(0, 1))) {
    const { language, flaw, stamp } = letter;
    const lines = Array.from({ length: COPIES }, () => letter.lines).flat();
    const document = await PDFDocument.create();
    const image = await document.embedJpg(new Uint8Array(await picture(lines, letter)));
    const size = image.scale(72 / DPI);
    const page = document.addPage([size.width, size.height]);
    page.drawImage(image, size);
    if (stamp) page.drawText(stamp, { x: 30, y: size.height - 20, size: 9 });
    const path = join(folder, `${language}.pdf`);
    await writeFile(path, await document.save());
    scans.push({ path, language, flaw, words: lines.join(' ').split(' ') });
  }
  return scans;
}
