import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export type Env = Record<string, string | undefined>;

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${ROOT}dist/cli/main.js`;

/** This process's environment, without the developer's own docgate settings. */
export function environment(env: Env = {}): Env {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('DOCGATE_'));
  return { ...Object.fromEntries(inherited), ...env };
}

/** Runs a program to its end, whatever its exit code. */
export function run(program: string, args: string[], env: Env = {}): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const options = { env: environment(env), maxBuffer: 2 ** 28, timeout: 80_000 };
    const child = execFile(program, args, options, (error, stdout, stderr) => {
      if (typeof error?.code === 'string') reject(error);
      else resolve({ code: child.exitCode, stdout, stderr });
    });
    child.stdin?.end();
  });
}

export function docgate(args: string[], env: Env = {}): Promise<Outcome> {
  return run(process.execPath, [CLI, ...args], env);
}
