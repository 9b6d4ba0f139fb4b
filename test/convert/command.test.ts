import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/package-files.ts';
import { pdfText } from '../support/pdf.ts';
import { folderWith } from './harness.ts';

function docgateConvert(args: string) {
  const cwd = folderWith({ 'a.txt': 'Alpha', 'b.txt': 'Beta', 'empty.pdf': '' });
  const command = [packageFile('dist/cli/main.js'), 'convert', ...args.split(' ')];
  return { cwd, ...spawnSync(process.execPath, command, { cwd, encoding: 'utf8', env: { TMPDIR: cwd } }) };
}

test('--json prints the outcome, and the PDF is at OUT', () => {
  const { cwd, status, stdout } = docgateConvert('a.txt b.txt -o both.pdf --json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ results: [{ pages: 2 }], contents: [{}, {}], warnings: [] });
  expect(pdfText(join(cwd, 'both.pdf'))).toMatch(/Alpha.*Beta/s);
});

test('several results go into the folder OUT', () => {
  const { cwd } = docgateConvert('a.txt b.txt -o out -p merge=false');
  expect(readdirSync(join(cwd, 'out'))).toEqual(['a.pdf', 'b.pdf']);
});

test.each([
  ['a.txt empty.pdf -o out.pdf', 1, 'empty.pdf: The file is empty'],
  ['missing.txt -o out.pdf', 2, 'missing.txt'],
  ['a.txt -o out.pdf -t nothing', 2, 'x2pdf'],
  ['a.txt -o out.pdf -p merge=perhaps', 2, 'true or false'],
  ['a.txt -o a.txt', 2, 'one of the inputs'],
  ['a.txt', 2, '--output'],
])('convert %s exits with %i, says why and leaves nothing behind', (args, exitCode, reason) => {
  const { cwd, status, stderr } = docgateConvert(args);
  expect(stderr).toContain(reason);
  expect(status).toBe(exitCode);
  expect(readdirSync(cwd)).toEqual(['a.txt', 'b.txt', 'empty.pdf']);
  expect(readFileSync(join(cwd, 'a.txt'), 'utf8')).toBe('Alpha');
});
