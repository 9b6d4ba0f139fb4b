import { run } from './command.ts';

/** Debian's `zeep` and `pika` belong to Debian's interpreter, which need not be the first on the path. */
export const PYTHON = '/usr/bin/python3';

/** Runs Python source with `args` as `sys.argv[1:]`, and gives what it printed. */
export async function python(source: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run(PYTHON, ['-c', source, ...args]);
  if (code !== 0) throw new Error(`Python exited with ${code}:\n${stderr}`);
  return stdout;
}
