// An ICC profile of version 2, as PDF/A-1 demands, made from the figures that define sRGB.
const D50 = [0.9642, 1, 0.8249];
/** The primaries, adapted to D50. */
const PRIMARIES = { r: [0.43607, 0.22249, 0.01392], g: [0.38515, 0.71687, 0.09708], b: [0.14307, 0.06061, 0.7141] };
// Four points for each step of an 8-bit colour.
const CURVE_POINTS = 1024;
const HEADER_BYTES = 128;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeInt32BE(Math.round(value), 4 * index);
  return bytes;
}

function tag(type: string, ...pieces: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.from(type), words(0), ...pieces]);
  return Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
}

const fixed = (values: number[]): Buffer => words(...values.map((value) => value * 0x10000));

function curve(): Buffer {
  const points = Buffer.alloc(2 * CURVE_POINTS);
  for (let index = 0; index < CURVE_POINTS; index++) {
    const value = index / (CURVE_POINTS - 1);
    const linear = value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
    points.writeUInt16BE(Math.round(linear * 0xffff), 2 * index);
  }
  return tag('curv', words(CURVE_POINTS), points);
}

export function srgbProfile(): Buffer {
  const tags: [string, Buffer][] = [
    // The zeros are its empty Unicode and Macintosh names.
    ['desc', tag('desc', words(5), Buffer.from('sRGB\0'), Buffer.alloc(78))],
    ['cprt', tag('text', Buffer.from('No copyright\0'))],
    ['wtpt', tag('XYZ ', fixed(D50))],
  ];
  for (const [colour, xyz] of Object.entries(PRIMARIES)) {
    tags.push([`${colour}XYZ`, tag('XYZ ', fixed(xyz))], [`${colour}TRC`, curve()]);
  }
  let size = HEADER_BYTES + 4 + 12 * tags.length;
  const table: Buffer[] = [];
  for (const [name, { length }] of tags) {
    table.push(Buffer.from(name), words(size, length));
    size += length;
  }
  const header = Buffer.alloc(HEADER_BYTES);
  words(size, 0, 0x02100000).copy(header);
  header.write('mntrRGB XYZ ', 12);
  // Its date: 1 January 2000.
  header.write('07d000010001', 24, 'hex');
  header.write('acsp', 36);
  fixed(D50).copy(header, 68);
  return Buffer.concat([header, words(tags.length), ...table, ...tags.map(([, bytes]) => bytes)]);
}
