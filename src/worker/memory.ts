import { readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';

function readProc(pid: string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    // It has ended.
    return '';
  }
}

function bytesIn(text: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s+(\\d+) kB`, 'm').exec(text)?.[1] ?? 0) * 1024;
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** Splits each shared page among its users. A sandboxed process may hide that, and then counts without mapped files. */
async function ownShare(pid: string): Promise<number> {
  const rollup = await readFile(`/proc/${pid}/smaps_rollup`, 'latin1').catch(() => '');
  return bytesIn(rollup, 'Pss') || bytesIn(readProc(pid, 'status'), 'RssAnon');
}

/** The resident memory of a process and all its descendants. It is read from /proc, so only Linux has any. */
export class MemoryGauge {
  /** Remembered, so that a reading opens only the files of new processes and of our own. */
  #parents = new Map<string, string>();

  constructor(private readonly pid: number | undefined) {}

  async exceeds(bytes: number): Promise<boolean> {
    if (process.platform !== 'linux') return false;
    const family = this.#family();
    // This sum counts shared pages many times, but is cheap. The exact one walks the page tables.
    if (total(family.map((pid) => bytesIn(readProc(pid, 'status'), 'VmRSS'))) <= bytes) return false;
    // Forgotten first, because a number may have passed to another process since.
    this.#parents.clear();
    return total(await Promise.all(this.#family().map(ownShare))) > bytes;
  }

  #family(): string[] {
    const parentOf = (pid: string): string => /^.*\) \S (\d+)/s.exec(readProc(pid, 'stat'))?.[1] ?? '';
    const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
    this.#parents = new Map(pids.map((pid) => [pid, this.#parents.get(pid) ?? parentOf(pid)]));
    const family = new Set([String(this.pid)]);
    for (const member of family) for (const [pid, parent] of this.#parents) if (parent === member) family.add(pid);
    return [...family];
  }
}
