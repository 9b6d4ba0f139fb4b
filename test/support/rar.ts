// Writes RAR archives whose files are stored, not packed, after RARLAB's notes on the format.
import { createCipheriv, createHash, pbkdf2Sync } from 'node:crypto';
import { crc32 } from 'node:zlib';

export interface RarFile {
  name: string;
  text: string;
  password?: string;
  /** Makes it a hard link to the file of this name. */
  linkTo?: string;
}

const SALT = Buffer.alloc(16, 7);
const IV = Buffer.alloc(16, 9);
const ROUNDS_LOG = 4;

function little(value: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  bytes.writeUIntLE(value, 0, length);
  return bytes;
}

function block4(type: number, flags: number, ...fields: Buffer[]): Buffer {
  const body = Buffer.concat(fields);
  const header = Buffer.concat([little(type, 1), little(flags, 2), little(body.length + 7, 2), body]);
  return Buffer.concat([little(crc32(header) & 0xffff, 2), header]);
}

export function rar4(files: RarFile[]): Buffer {
  const entries = files.flatMap(({ name, text }) => {
    const [data, stored] = [Buffer.from(text), Buffer.from([20, 0x30])];
    const sizes = [little(data.length, 4), little(data.length, 4), little(2, 1), little(crc32(data), 4)];
    const naming = [little(name.length, 2), little(0x20, 4), Buffer.from(name)];
    return [block4(0x74, 0x8000, ...sizes, little(0x50210000, 4), stored, ...naming), data];
  });
  const main = block4(0x73, 0, Buffer.alloc(6));
  return Buffer.concat([Buffer.from('Rar!\x1a\x07\0', 'latin1'), main, ...entries, block4(0x7b, 0x4000)]);
}

/** Numbers take seven bits a byte. */
function fields(...values: (number | Buffer)[]): Buffer {
  const bytesOf = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...bytesOf(value >> 7)]);
  return Buffer.concat(values.map((value) => (typeof value === 'number' ? Buffer.from(bytesOf(value)) : value)));
}

const sized = (bytes: Buffer) => fields(bytes.length, bytes);

function block5(...values: (number | Buffer)[]): Buffer {
  const header = sized(fields(...values));
  return Buffer.concat([little(crc32(header), 4), header]);
}

const derived = (password: string, more = 0) => pbkdf2Sync(password, SALT, 2 ** ROUNDS_LOG + more, 32, 'sha256');

function encrypted(data: Buffer, password: string): Buffer {
  const cipher = createCipheriv('aes-256-cbc', derived(password), IV).setAutoPadding(false);
  return cipher.update(Buffer.concat([data, Buffer.alloc(-data.length & 15)]));
}

function passwordCheck(password: string): Buffer {
  const check = Buffer.alloc(8);
  for (const [at, byte] of derived(password, 32).entries()) check[at % 8]! ^= byte;
  return Buffer.concat([check, createHash('sha256').update(check).digest().subarray(0, 4)]);
}

/** `password` locks the names. */
export function rar5(files: RarFile[], password?: string): Buffer {
  const sealed = (header: Buffer) => (password ? fields(IV, encrypted(header, password)) : header);
  const entries = files.flatMap(({ name, text, password: own = password, linkTo }) => {
    const plain = Buffer.from(text);
    let [data, extra] = [plain as Buffer, fields()];
    if (own) [data, extra] = [encrypted(plain, own), sized(fields(1, 0, 1, ROUNDS_LOG, SALT, IV, passwordCheck(own)))];
    if (linkTo) [data, extra] = [fields(), sized(fields(5, 4, 0, sized(Buffer.from(linkTo))))];
    const about = fields(4, plain.length, 0x20, little(linkTo ? 0 : crc32(plain), 4), 0, 0, sized(Buffer.from(name)));
    return [sealed(block5(2, 3, extra.length, data.length, about, extra)), data];
  });
  const lock = password ? block5(4, 0, 0, 1, ROUNDS_LOG, SALT, passwordCheck(password)) : fields();
  const signature = Buffer.from('Rar!\x1a\x07\x01\0', 'latin1');
  return Buffer.concat([signature, lock, sealed(block5(1, 0, 0)), ...entries, sealed(block5(5, 0, 0))]);
}
