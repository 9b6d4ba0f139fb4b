import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ROOT } from '../support/command.ts';

const PARSERS = 11;
const INPUTS = 12 * PARSERS;

test('damaged inputs end in a result or a named error', async () => {
  const args = ['test/fuzz/run.mjs', '--seed', '1', '--inputs', String(INPUTS)];
  // A finding sets the exit code, and is described in the output.
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT }).catch(
    (failure: { stdout: string; stderr: string }) => ({ stdout: failure.stdout + failure.stderr }),
  );
  expect(stdout).toMatch(/^\{"seed"/);
  const { inputs, counts } = JSON.parse(stdout) as { inputs: number; counts: Record<string, Record<string, number>> };
  expect(inputs).toBe(INPUTS);
  // Damage that is always refused at the first check would test nothing.
  expect(Object.values(counts).filter(({ result }) => result)).toHaveLength(PARSERS);
});
