import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { pdfAttachment, pdfText } from '../support/pdf.ts';
import { converted, folderWith, type Files } from './harness.ts';

const FILES = { 'a.txt': 'Alpha words. '.repeat(40), 'b.txt': 'Beta words. '.repeat(40), 'c.txt': 'Gamma words.' };

/** The command writes the file `out.x`. */
function packed(command: string, files: Files = FILES) {
  const cwd = folderWith(files);
  execSync(command, { cwd, stdio: 'pipe' });
  return readFileSync(join(cwd, 'out.x'));
}

async function unpacked(archive: Buffer, parameters = {}) {
  const outcome = await converted({ archive }, { parameters });
  return { ...outcome, entries: outcome.contents[0]!.children.map(({ name, status }) => `${name} ${status}`) };
}

test.each([
  'zip out.x *.txt',
  'zip -fz out.x *.txt',
  '7z a -tzip -mm=Deflate64 out.x *.txt',
  '7z a -tzip -mm=BZip2 out.x *.txt',
  '7z a -t7z out.x *.txt',
  'tar cf out.x ./*.txt',
  'tar czf out.x --format=pax *.txt',
])('the files of `%s` become pages under one container', async (command) => {
  const { pdf, entries } = await unpacked(packed(command));
  expect(entries).toEqual(['a.txt converted', 'b.txt converted', 'c.txt converted']);
  expect(pdfText(pdf)).toMatch(/Alpha.*Beta.*Gamma/s);
});

test('archives nest, and a lone gzip gives its file', async () => {
  const { pdf } = await unpacked(packed('gzip a.txt && 7z a in.7z a.txt.gz && zip out.x in.7z'));
  expect(pdfText(pdf)).toContain('Alpha');
});

test.each(['zip -ry out.x Ü', 'tar cf out.x Ü', '7z a -t7z -snl out.x Ü'])(
  '`%s` lists litter and links as skipped',
  async (command) => {
    const prepare = 'export LC_ALL=C.UTF-8; mkdir Ü; cp a.txt Ü/.DS_Store; cp a.txt Ü; ln -s ../b.txt Ü/link.txt';
    const { entries } = await unpacked(packed(`${prepare}; ${command}`));
    expect(entries.sort()).toEqual(['Ü/.DS_Store skipped', 'Ü/a.txt converted', 'Ü/link.txt skipped']);
  },
);

test.each([
  ['cp850', 'Kündigung Müller.txt'],
  ['cp866', 'Договор поставки.txt'],
  ['shift_jis', '見積書の表.txt'],
  ['gbk', '合同附件.txt'],
])('a ZIP name in %s is read', async (encoding, name) => {
  const raw = iconv.encode(name, encoding).toString('latin1');
  const standIn = 'n'.repeat(raw.length);
  const zip = packed('zip out.x n*', { [standIn]: 'Text' }).toString('latin1');
  const { entries } = await unpacked(Buffer.from(zip.replaceAll(standIn, raw), 'latin1'));
  expect(entries).toEqual([`${name} converted`]);
});

test.each(['zip -P sesame', '7z a -tzip -mem=AES256 -psesame', '7z a -t7z -psesame', '7z a -t7z -mhe -psesame'])(
  '`%s` opens with its password only',
  async (command) => {
    const archive = packed(`${command} out.x *.txt`);
    expect(pdfText((await unpacked(archive, { password: 'sesame' })).pdf)).toContain('Gamma');
    await expect(unpacked(archive)).rejects.toMatchObject({ code: 'PASSWORD_REQUIRED' });
    await expect(unpacked(archive, { password: 'other' })).rejects.toMatchObject({ code: 'PASSWORD_REQUIRED' });
  },
);

test.each(['zip -0', '7z a -t7z -mx0'])('a damaged entry of `%s` costs only itself', async (command) => {
  const archive = packed(`${command} out.x *.txt`);
  archive.write('Zeta', archive.indexOf('Beta'));
  const { pdf, entries, warnings } = await unpacked(archive);
  expect(entries).toEqual(['a.txt converted', 'b.txt embedded', 'c.txt converted']);
  expect(warnings).toMatchObject([{ code: 'CORRUPT_INPUT', part: 'archive/b.txt' }]);
  expect(pdfAttachment(pdf, 'archive').equals(archive)).toBe(true);
});

test('a tar that is cut off gives what came before, and says so', async () => {
  const tar = packed('tar cf out.x *.txt');
  const { entries } = await unpacked(tar.subarray(0, tar.indexOf('Beta') + 100));
  expect(entries[0]).toBe('a.txt converted');
  expect(entries.at(-1)).toBe('rest of the archive embedded');
});

test.each(['zip out.x *.txt', '7z a -t7z out.x *.txt', 'gzip <a.txt >out.x'])('half of `%s` fails', async (command) => {
  const archive = packed(command);
  await expect(unpacked(archive.subarray(0, archive.length / 2))).rejects.toMatchObject({ code: 'CORRUPT_INPUT' });
});

test.each(['zip out.x *.txt', '7z a -t7z out.x *.txt', 'tar czf out.x *.txt', 'gzip <a.txt >out.x'])(
  '`%s` cannot unpack past the limit',
  async (command) => {
    const conversion = converted({ archive: packed(command) }, { limits: { maxUnpacked: 500 } });
    await expect(conversion).rejects.toThrow('DOCGATE_MAX_UNPACKED');
  },
);
