import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pdfText } from '../support/pdf.ts';
import { rar4, rar5 } from '../support/rar.ts';
import { damagedCopies } from '../support/damaged-copies.ts';
import { converted, folderWith } from './harness.ts';

const FILES = { 'a.txt': 'Alpha words. '.repeat(40), 'b.txt': 'Beta words. '.repeat(40), 'c.txt': 'Gamma words.' };
const [A, B, C] = Object.entries(FILES).map(([name, text]) => ({ name, text }));
const ALL_CONVERTED = ['a.txt converted', 'b.txt converted', 'c.txt converted'];

/** The command writes the file `out.x`. */
function packed(command: string) {
  const cwd = folderWith(FILES);
  execSync(command, { cwd, stdio: 'pipe' });
  return readFileSync(join(cwd, 'out.x'));
}

async function unpacked(archive: Buffer, parameters = {}) {
  const outcome = await converted({ archive }, { parameters });
  return { ...outcome, entries: outcome.contents[0]!.children.map(({ name, status }) => `${name} ${status}`) };
}

const SAMPLES: [string, () => Buffer][] = [
  ['RAR 4', () => rar4([A!, B!, C!])],
  ['RAR 5', () => rar5([A!, B!, C!])],
  ['tar.bz2', () => packed('tar c --mtime=@0 *.txt | bzip2 > out.x')],
  ['tar.xz', () => packed('tar c --mtime=@0 *.txt | xz > out.x')],
  ['tar.zst', () => packed('tar c --mtime=@0 *.txt | zstd > out.x')],
];

describe.each(SAMPLES)('%s', (_, make) => {
  test('is one container', async () => {
    const { pdf, entries, warnings } = await unpacked(make());
    expect([entries, warnings]).toEqual([ALL_CONVERTED, []]);
    expect(pdfText(pdf)).toMatch(/Alpha.*Beta.*Gamma/s);
  });

  test('that is damaged loses nothing in silence, and blames the file', async () => {
    for (const copy of damagedCopies(make(), 3)) {
      const outcome = await unpacked(copy).catch((error) => ({ warnings: [error], entries: [] }));
      expect(outcome.warnings.filter(({ code = 'INTERNAL' }) => code === 'INTERNAL')).toEqual([]);
      if (outcome.warnings.length === 0) expect(outcome.entries).toEqual(ALL_CONVERTED);
    }
  });
});

test.each(['bzip2', 'xz', 'zstd'])('%s gives a lone file its name, and is held to the limit', async (program) => {
  const name = `a.txt.${program}`;
  const { contents } = await converted({ [name]: packed(`${program} < a.txt > out.x`) });
  expect(contents[0]!.children).toMatchObject([{ name: 'a.txt', status: 'converted' }]);
  const bomb = packed(`head -c 3000000 /dev/zero | ${program} -1 > out.x`);
  const limited = converted({ bomb }, { limits: { maxUnpacked: 1_000_000 } });
  await expect(limited).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('a RAR that is cut off between two files says so', async () => {
  const whole = rar5([A!, B!]);
  const { entries } = await unpacked(whole.subarray(0, whole.indexOf(A!.text) + A!.text.length));
  expect(entries).toEqual(['a.txt converted', 'rest of the archive embedded']);
});

test('a hard link in a RAR is skipped, and does not shift the files after it', async () => {
  const { entries } = await unpacked(rar5([A!, { ...A!, name: 'link', linkTo: 'a.txt' }, C!]));
  expect(entries).toEqual(['a.txt converted', 'link skipped', 'c.txt converted']);
});

describe('passwords', () => {
  const twice = (add: string) => () =>
    packed(`${add} -pone out.x a.txt; ${add} '-ptwo 2' out.x b.txt; ${add} out.x c.txt`);

  test.each([
    ['ZipCrypto', twice('7z a -tzip')],
    ['AES', twice('7z a -tzip -mem=AES256')],
    ['7z', twice('7z a -t7z')],
    ['RAR', () => rar5([{ ...A!, password: 'one' }, { ...B!, password: 'two 2' }, C!])],
  ])('are tried on each entry: %s', async (_, make) => {
    const archive = make();
    const { pdf, warnings } = await unpacked(archive, { password: 'two 2', passwords: 'wrong\r\n\r\none\n' });
    expect(warnings).toEqual([]);
    for (const word of ['Alpha', 'Beta', 'Gamma']) expect(pdfText(pdf)).toContain(word);
    const partly = await unpacked(archive, { passwords: 'wrong\none' });
    expect(partly.warnings).toMatchObject([{ code: 'PASSWORD_REQUIRED', part: 'archive/b.txt' }]);
    expect(partly.warnings[0]!.message).toContain('None of the 2 passwords');
  });

  test.each([
    ['7z', () => packed('7z a -t7z -mhe -pone out.x *.txt')],
    ['RAR', () => rar5([A!, B!, C!], 'one')],
  ])('open locked names: %s', async (_, make) => {
    expect((await unpacked(make(), { passwords: 'wrong\none' })).entries).toEqual(ALL_CONVERTED);
    await expect(unpacked(make())).rejects.toMatchObject({ code: 'PASSWORD_REQUIRED' });
  });

  test('are bounded, and the refusal quotes none', async () => {
    const passwords = Array.from({ length: 21 }, (_, index) => `hush${index}`).join('\n');
    const error = await converted(FILES, { parameters: { passwords } }).catch((refusal) => refusal);
    expect(error).toMatchObject({ code: 'INVALID_REQUEST', message: expect.stringContaining('at most 20 lines') });
    expect(error.message).not.toContain('hush');
  });
});
