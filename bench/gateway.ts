import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';

// Relative to bench/dist, where this file runs.
const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export interface Gateway {
  url: string;
  /** The most resident memory that the gateway process has had, in bytes. Converters are not counted. */
  peakMemory(): Promise<number>;
}

async function peakMemory(pid: number | undefined): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8');
  return Number(/^VmHWM:\s+(\d+) kB$/m.exec(status)?.[1]) * 1024;
}

async function announcedUrl(banner: Readable): Promise<string> {
  for await (const line of createInterface(banner)) {
    const url = /REST\s+(\S+)\/v1\/jobs/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('The gateway did not start.');
}

/** Runs `work` against a fresh `docgate serve` that has a free port, an empty data directory and only these settings. */
export async function withGateway<T>(
  settings: Record<string, string>,
  work: (gateway: Gateway) => Promise<T>,
): Promise<T> {
  const dataDir = await mkdtemp(join(tmpdir(), 'docgate-bench-'));
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('DOCGATE_')));
  const child = spawn(process.execPath, [CLI, 'serve'], {
    env: { ...inherited, DOCGATE_PORT: '0', DOCGATE_DATA_DIR: dataDir, DOCGATE_LOG_LEVEL: 'warn', ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  try {
    return await work({ url: await announcedUrl(child.stdout), peakMemory: () => peakMemory(child.pid) });
  } finally {
    child.kill();
    await exited;
    await rm(dataDir, { recursive: true, force: true });
  }
}
