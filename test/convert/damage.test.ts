import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { damaged, readWithLibrary, readWithOwnReader } from '../../src/convert/damage.ts';
import { toFault } from '../../src/convert/parts/faults.ts';
import { built } from '../support/built.ts';
import { damagedCopies } from '../support/damaged-copies.ts';
import { bilevelTiff, mail, picture, textPdf } from '../support/documents.ts';
import { msg, rtfBody, winmail } from '../support/outlook.ts';
import { folderWith } from './harness.ts';
import { zipOf } from './office-samples.ts';

const { convert } = await built<typeof import('../../src/convert/convert-files.ts')>('convert/convert-files.js');

async function codeOf(work: () => unknown) {
  try {
    await work();
    return 'no fault';
  } catch (error) {
    return toFault(error).code;
  }
}

const fail = (error: Error) => () => {
  throw error;
};

describe('who is blamed', () => {
  test.each([new Error('x'), new TypeError('x'), new RangeError('x')])(
    '%p that no reader claims is ours',
    async (error) => {
      expect(await codeOf(fail(error))).toBe('INTERNAL');
    },
  );

  test('the document, for whatever a library throws at it, at once or later', async () => {
    expect(await codeOf(() => readWithLibrary(fail(new TypeError('x'))))).toBe('CORRUPT_INPUT');
    expect(await codeOf(() => readWithLibrary(() => Promise.reject(new Error('x'))))).toBe('CORRUPT_INPUT');
  });

  test('the document, only where our own reader says so or is led past its end', async () => {
    expect(await codeOf(() => readWithOwnReader(fail(damaged('x'))))).toBe('CORRUPT_INPUT');
    expect(await codeOf(() => readWithOwnReader(() => Buffer.alloc(1).readUInt32LE()))).toBe('CORRUPT_INPUT');
    expect(await codeOf(() => readWithOwnReader(fail(new TypeError('x'))))).toBe('INTERNAL');
  });

  test('never the document, for a failed system call', async () => {
    const readMissing = () => readWithLibrary(() => readFileSync(join(folderWith({}), 'missing')));
    await expect(codeOf(readMissing)).rejects.toMatchObject({ code: 'ENOENT' });
  });
});

const NOTE = 'The roof was damaged by hail. '.repeat(30);
const ITEM = {
  tags: { 0x0037001f: 'Hail', 0x1000001f: NOTE, ...rtfBody('{\\rtf1\\ansi\\fromtext Hail}') },
  attachments: [{ tags: { 0x3707001f: 'note.txt', 0x37010102: Buffer.from(NOTE) } }],
};
const small = () => picture(32, 16);
const tar = () => execFileSync('tar', ['-c', '-b1', '-C', folderWith({ 'note.txt': NOTE }), 'note.txt']);

function bmp() {
  const file = Buffer.alloc(54 + 3 * 8 * 8, 0x80).fill(0, 0, 54);
  file.write('BM');
  const fields = { 2: file.length, 10: 54, 14: 40, 18: 8, 22: 8, 26: 1 + (24 << 16) };
  for (const [at, value] of Object.entries(fields)) file.writeUInt32LE(value, Number(at));
  return file;
}

const SAMPLES: Record<string, () => Buffer | Promise<Buffer>> = {
  'a.msg': () => msg(ITEM),
  'winmail.dat': () => winmail(ITEM),
  'a.eml': () => mail({ attachments: { 'note.txt': Buffer.from(NOTE) } }),
  'a.pdf': () => textPdf('One', 'Two'),
  'a.zip': () => zipOf({ 'a.txt': NOTE, 'b.txt': NOTE }),
  'a.tar': tar,
  'a.tgz': () => gzipSync(tar()),
  'a.txt.gz': () => gzipSync(NOTE),
  'a.jpg': () => small().jpeg().toBuffer(),
  'a.png': () => small().png().toBuffer(),
  'a.gif': () => small().gif().toBuffer(),
  'a.webp': () => small().webp().toBuffer(),
  'a.avif': () => small().avif({ effort: 0 }).toBuffer(),
  'a.bmp': bmp,
  'fax.tif': () => bilevelTiff([{ width: 32, height: 32, dpi: [100, 100] }]),
  'jpeg.tif': () => small().tiff({ compression: 'jpeg' }).toBuffer(),
  'deflate.tif': () => small().tiff({ compression: 'deflate' }).toBuffer(),
  'a.csv': () => Buffer.from('name;sum\n"Anna";3\n'.repeat(5)),
  'a.json': () => Buffer.from(JSON.stringify({ claim: [1, { note: 'Hail' }] })),
  'a.xml': () => Buffer.from('<?xml version="1.0"?><claim id="1"><note>Hail &amp; rain</note></claim>'),
  'a.ics': () =>
    Buffer.from('BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20260302T090000Z\nSUMMARY:Visit\nEND:VEVENT\nEND:VCALENDAR\n'),
};

/** Beside a second file, so that its pages are merged too. Gives the error, or else the warnings. */
function complaintsAbout(name: string, bytes: Buffer): Promise<{ code: string; message: string }[]> {
  const folder = folderWith({ [name]: bytes, 'other.txt': 'Fine' });
  const files = [join(folder, name), join(folder, 'other.txt')];
  return convert({ files, output: join(folder, 'out/') }).then(
    ({ warnings }) => warnings,
    ({ code = 'INTERNAL', message }) => [{ code, message }],
  );
}

test.each(Object.keys(SAMPLES))('damage to %s is never called a fault of docgate', async (name) => {
  const intact = await SAMPLES[name]!();
  expect(await complaintsAbout(name, intact)).toEqual([]);
  for (const copy of damagedCopies(intact)) {
    const complaints = await complaintsAbout(name, copy);
    expect(complaints.filter(({ code }) => code === 'INTERNAL')).toEqual([]);
  }
});

test.each([0.02, 0.1, 0.3, 0.5, 0.7, 0.9])('the first %p of a .msg is CORRUPT_INPUT', async (share) => {
  const intact = msg(ITEM);
  const cut = intact.subarray(0, Math.floor(intact.length * share));
  expect(await complaintsAbout('cut.msg', cut)).toMatchObject([{ code: 'CORRUPT_INPUT' }]);
});
