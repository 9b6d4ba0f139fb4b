import { DocgateError } from '../../errors.ts';
import { startTimer } from '../../timing.ts';
import { spawnEngine } from './confinement.ts';
import { engineNews } from './engine-news.ts';
import { engineMissing, ENGINES, findProgram } from './programs.ts';

// An engine reads documents from anyone, so it inherits nothing that could be a credential.
const INHERITED = /^(PATH|LANG|LANGUAGE|LC_\w+|TZ|FONTCONFIG_\w+|TESSDATA_PREFIX)$/;
// Enough for the reason of a failure; a damaged file can make a program complain without end.
const STDERR_KEPT = 8000;

export interface ProgramOptions {
  /** In milliseconds. */
  timeout: number;
  /** Also its HOME and TMPDIR, and the one place where it can write. */
  cwd: string;
  /** A file elsewhere that it is to read. */
  input?: string;
  env?: Record<string, string>;
}

export interface ProgramResult {
  /** -1 if a signal ended it. */
  code: number;
  stdout: Buffer;
  stderr: string;
}

export function inheritedEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
}

/** Runs an engine that cannot be kept warm to its end. Several may run at once. */
export async function runProgram(
  engine: 'tesseract' | 'ghostscript',
  args: string[],
  { timeout, cwd, input, env }: ProgramOptions,
): Promise<ProgramResult> {
  const program = findProgram(engine);
  if (!program) throw engineMissing(engine);
  engineNews.emit('news', engine, 'starting');
  const group = spawnEngine(program, args, {
    needs: { read: input ? [input] : [] },
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...inheritedEnvironment(), HOME: cwd, TMPDIR: cwd, ...env },
    cwd,
  });
  const stdout: Buffer[] = [];
  let stderr = '';
  group.child.stdout?.on('data', (chunk: Buffer) => stdout.push(chunk));
  group.child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-STDERR_KEPT)));
  let timer: ReturnType<typeof startTimer> | undefined;
  try {
    const code = await new Promise<number | null>((resolve, reject) => {
      group.child.once('close', resolve).once('error', reject);
      timer = startTimer(timeout, () => {
        const cause = `${ENGINES[engine].title} gave no answer within ${timeout / 1000} s.`;
        reject(new DocgateError('TIMEOUT', `${cause} Simplify the file, or raise DOCGATE_ENGINE_TIMEOUT.`));
      });
    });
    engineNews.emit('news', engine, code === null ? 'failed' : 'worked');
    return { code: code ?? -1, stdout: Buffer.concat(stdout), stderr };
  } catch (error) {
    engineNews.emit('news', engine, 'failed');
    throw error;
  } finally {
    clearTimeout(timer);
    await group.kill();
  }
}
