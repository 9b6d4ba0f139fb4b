import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import type { Writable } from 'node:stream';

/** A program and everything it starts, which end together. */
export interface ProcessGroup {
  child: ChildProcess;
  /** Settles once the leader has ended, the rest of the group is killed and the scratch folder is gone. */
  ended: Promise<void>;
  /** Kills the whole group; safe to repeat. */
  kill(): Promise<void>;
}

export type GroupOptions = SpawnOptions & { scratch?: string };

// Takes a group's id, then blocks until its standard input closes, which the kernel does even after SIGKILL.
// Engines of a killed converter may still write for a moment, hence the second try at removing.
const WATCHDOG = `read -r group && { read -r _; kill -s KILL -- "-$group"; }
[ -z "$1" ] || rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }`;

interface Watchdog {
  input: Writable;
  /** Sets it off now, and waits for it. */
  trigger: () => Promise<void>;
}

function startWatchdog(folder: string): Watchdog {
  const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'docgate-watchdog', folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: '/usr/bin:/bin' },
  });
  const swept = new Promise((resolve) => watchdog.once('exit', resolve).once('error', resolve));
  const trigger = async (): Promise<void> => {
    watchdog.stdin.destroy();
    await swept;
  };
  return { input: watchdog.stdin, trigger };
}

/** Sees to it that the folder is removed even if this process is killed. Gives the function that removes it now. */
export function guardFolder(folder: string): () => Promise<void> {
  return startWatchdog(folder).trigger;
}

/** Starts a program in a process group of its own that cannot outlive this process. `scratch` is removed after it. */
export function spawnGroup(
  command: string,
  args: readonly string[],
  { scratch = '', stdio = 'pipe', ...options }: GroupOptions = {},
): ProcessGroup {
  const watchdog = startWatchdog(scratch);
  const streams = typeof stdio === 'string' ? [stdio, stdio, stdio] : stdio;
  // The program reports to the watchdog itself before it runs, so at no moment could our death leave it unwatched.
  const launcher = `echo $$ >&${streams.length} && exec "$@" ${streams.length}>&-`;
  const child = spawn('/bin/sh', ['-c', launcher, 'docgate-launcher', command, ...args], {
    ...options,
    stdio: [...streams, watchdog.input],
    detached: true,
  });
  const gone = new Promise((resolve) => child.once(child.pid === undefined ? 'error' : 'exit', resolve));
  const ended = gone.then(watchdog.trigger);
  return {
    child,
    ended,
    kill: (): Promise<void> => {
      child.kill('SIGKILL');
      return ended;
    },
  };
}
