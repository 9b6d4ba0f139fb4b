import { readFile, writeFile } from 'node:fs/promises';
import sharp from 'sharp';
import { checkPdf, program, type Contender } from '../compare.ts';
import { sized } from '../size.ts';

const [WIDTH, HEIGHT] = sized([4000, 3000], [400, 300]);
// Noise of this size, enlarged, compresses to the 3 to 5 MB of a phone's photo.
const GRAIN = { width: WIDTH / 4, height: HEIGHT / 4 };

/** Writes a JPEG of 12 megapixels, and gives its bytes. */
export async function writePhoto(path: string): Promise<Buffer> {
  const noise = { type: 'gaussian', mean: 128, sigma: 24 } as const;
  const grain = await sharp({ create: { ...GRAIN, channels: 3, background: 'grey', noise } })
    .raw()
    .toBuffer();
  const enlarged = sharp(grain, { raw: { ...GRAIN, channels: 3 } }).resize(WIDTH, HEIGHT);
  const photo = await enlarged.withDensity(300).jpeg({ quality: 90 }).toBuffer();
  await writeFile(path, photo);
  return photo;
}

/** Throws unless the PDF is one page that holds this very JPEG. */
export async function checkPhoto(pdf: string, photo: Buffer): Promise<void> {
  await checkPdf(pdf, 1);
  await program('pdfimages', '-j', pdf, pdf);
  if (!photo.equals(await readFile(`${pdf}-000.jpg`))) throw new Error(`${pdf} does not hold the photo.`);
}

export function img2pdf(picture: string, check: (pdf: string) => Promise<void>): Contender {
  const pdf = `${picture}.img2pdf.pdf`;
  return { run: () => program('img2pdf', picture, '-o', pdf), check: () => check(pdf) };
}
