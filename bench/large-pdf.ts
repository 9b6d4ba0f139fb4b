import { createCipheriv } from 'node:crypto';

// At 1 GiB the picture is about square.
const ROW_BYTES = 2 ** 15;

/** A one-page PDF whose uncompressed picture of noise has at least `size` bytes. Every call gives the same bytes. */
export function* largePdf(size: number): Generator<Buffer> {
  const rows = Math.ceil(size / ROW_BYTES);
  const drawing = '595 0 0 842 0 0 cm /Noise Do';
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</XObject<</Noise 5 0 R>>>>>>',
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
  ];
  let head = '%PDF-1.4\n';
  const offsets: number[] = [];
  for (const object of objects) head += `${offsets.push(head.length)} 0 obj\n${object}\nendobj\n`;
  head += `${offsets.push(head.length)} 0 obj\n<</Subtype/Image/Width ${ROW_BYTES}/Height ${rows}`;
  head += `/ColorSpace/DeviceGray/BitsPerComponent 8/Length ${rows * ROW_BYTES}>>\nstream\n`;
  yield Buffer.from(head);

  // Noise that never repeats, so that a chunk out of place changes the hash.
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const zeros = Buffer.alloc(ROW_BYTES);
  for (let row = 0; row < rows; row++) yield noise.update(zeros);

  const close = '\nendstream\nendobj\n';
  const count = offsets.length + 1;
  const entries = offsets.map((offset) => `${String(offset).padStart(10, '0')} 00000 n \n`).join('');
  const xref = `xref\n0 ${count}\n0000000000 65535 f \n${entries}trailer\n<</Size ${count}/Root 1 0 R>>\n`;
  yield Buffer.from(`${close}${xref}startxref\n${head.length + rows * ROW_BYTES + close.length}\n%%EOF\n`);
}
