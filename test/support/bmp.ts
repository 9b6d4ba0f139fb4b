export const PALETTE = '0000ff00 00ff0000 ff000000 00000000';

/** Two pixels square. `table` is the palette or the masks; both it and `pixels` are in hex. */
export function bmp(bits: number, coding: number, table: string, pixels: string, height = 2) {
  const [extra, data] = [table, pixels].map((hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex')) as [Buffer, Buffer];
  const head = Buffer.alloc(54);
  head.write('BM');
  const fields = [54 + extra.length + data.length, 0, 54 + extra.length, 40, 2, height, 1 + (bits << 16), coding];
  fields.forEach((value, at) => head.writeInt32LE(value, 2 + 4 * at));
  return Buffer.concat([head, extra, data]);
}
