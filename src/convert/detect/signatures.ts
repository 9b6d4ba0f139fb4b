import { COMPOUND_FILE, ZIP } from './names.ts';

const TAR_HEADER = { checksumStart: 148, checksumEnd: 156, bytes: 512 };
const SPACE = 0x20;
// As far as the longest signature reaches.
const OPENING_BYTES = 44;

/** Signatures in hexadecimal that no text begins with. The package `file-type` is asked about the rest. */
const SIGNATURES: [RegExp, string][] = [
  [/^255044462d/, 'application/pdf'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^89504e470d0a1a0a/, 'image/png'],
  [/^(49492[ab]00|4d4d002[ab])/, 'image/tiff'],
  [/^424d.{24}(0c|10|28|34|38|40|6c|7c)000000/, 'image/bmp'],
  [/^504b(0304|0506|0708|3030504b)/, ZIP],
  [/^d0cf11e0a1b11ae1/, COMPOUND_FILE],
  [/^789f3e22/, 'application/vnd.ms-tnef'],
  [/^1f8b08/, 'application/gzip'],
  [/^377abcaf271c/, 'application/x-7z-compressed'],
  [/^526172211a07(00|0100)/, 'application/x-rar-compressed'],
  [/^425a683[1-9](314159265359|177245385090)/, 'application/x-bzip2'],
  [/^fd377a585a00/, 'application/x-xz'],
  [/^28b52ffd/, 'application/zstd'],
  [/^0000000c6a5020200d0a870a/, 'image/jp2'],
  [/^ff4fff51/, 'image/j2c'],
  [/^c5d0d3c6/, 'application/postscript'],
  // Signed or encrypted data of PKCS #7, in any of the ways to write its length.
  [
    /^30([0-7].|80|81..|82....|83.{6}|84.{8})06(092a864886f70d01070[23]|0b2a864886f70d0109100117)/,
    'application/pkcs7-mime',
  ],
  [/^ff575043/, 'application/vnd.wordperfect'],
  [/^(dba52d00|9ba52100|3[12]be000000ab|fe3[247]00)/, 'application/x-early-word'],
  [/^01000000.{72}20454d46/, 'image/emf'],
  [/^(d7cdc69a0000|0[12]000900000[13])/, 'image/wmf'],
  [/^(eddead0b0[23]000000|0baddeed0000000[23])/, 'application/x-early-powerpoint'],
  [/^ff0002000404/, 'application/vnd.ms-works.spreadsheet'],
  // Formats that docgate only names. `file-type` lacks them, or takes them for one that docgate reads.
  [/^2142444e.{8}53(4d|4f)..00/, 'application/vnd.ms-outlook-pst'],
  [/^(e4525c7b8cd8a74daeb15378d02996d3|a12fff43d9ef764c9ee210ea5722765f)/, 'application/onenote'],
  [/^000100005374616e6461726420(4a6574|414345)/, 'application/x-msaccess'],
  [/^41542654464f524d/, 'image/vnd.djvu'],
  [/^2e736e640000/, 'audio/basic'],
];

/** Older tar has no signature, but each header holds its own sum, with that field counted as spaces. */
export function isTar(head: Buffer): boolean {
  const { checksumStart, checksumEnd, bytes } = TAR_HEADER;
  if (head.length < bytes) return false;
  const header = Buffer.from(head.subarray(0, bytes));
  if (!header.includes(0)) return false;
  const declared = parseInt(header.toString('latin1', checksumStart, checksumEnd), 8);
  header.fill(SPACE, checksumStart, checksumEnd);
  return declared === header.reduce((sum, byte) => sum + byte, 0);
}

/** AVIF may lead with the brand that it shares with HEIC, so all its brands count. */
function isAvif(head: Buffer): boolean {
  if (head[0] !== 0 || head.toString('latin1', 4, 8) !== 'ftyp') return false;
  const brands = head.toString('latin1', 8, head.readUInt32BE());
  return /avi[fs]/.test(brands);
}

export function typeBySignature(head: Buffer): string | undefined {
  if (isTar(head)) return 'application/x-tar';
  if (isAvif(head)) return 'image/avif';
  const opening = head.toString('hex', 0, OPENING_BYTES);
  return SIGNATURES.find(([signature]) => signature.test(opening))?.[1];
}

/** The bytes of a PKCS #7 file that is written in base64, with or without the lines of PEM around it. */
export function pkcs7FromBase64(text: string): Buffer | undefined {
  const bytes = Buffer.from(text.replace(/^-----[A-Z\d ]+-----/gm, ''), 'base64');
  return typeBySignature(bytes) === 'application/pkcs7-mime' ? bytes : undefined;
}
