import { readdirSync, readFileSync } from 'node:fs';

/** Nothing if the process has ended, or is sandboxed and hides it. */
function fromProc<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function field(pid: number, file: string, name: string): number {
  const text = fromProc(() => readFileSync(`/proc/${pid}/${file}`, 'latin1')) ?? '';
  return Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(text)?.[1] ?? 0);
}

/** Zombies count too. */
export function children(parent: number): number[] {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && field(pid, 'status', 'PPid') === parent);
}

export function descendants(parent: number): number[] {
  return children(parent).flatMap((pid) => [pid, ...descendants(pid)]);
}

export function residentBytes(pid: number): number {
  return field(pid, 'status', 'VmRSS') * 1024;
}

/** Resident memory with each shared page split among its users, so that it can be summed. */
export function ownBytes(pid: number): number {
  return (field(pid, 'smaps_rollup', 'Pss') || field(pid, 'status', 'RssAnon')) * 1024;
}

export function openFiles(pid: number): number {
  return fromProc(() => readdirSync(`/proc/${pid}/fd`).length) ?? 0;
}
