import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';

/** A program and everything it starts, which end together. */
export interface ProcessGroup {
  child: ChildProcess;
  /** Settles once the leader has ended, the rest of the group is killed and the scratch folder is gone. */
  ended: Promise<void>;
  /** Kills the whole group; safe to repeat. */
  kill(): Promise<void>;
}

// Blocks until its standard input closes, which the kernel does even when we are killed with SIGKILL.
// Engines of a killed converter may still write for a moment, hence the second try at removing.
const WATCHDOG =
  'read -r _; [ -z "$1" ] || kill -s KILL -- "-$1"; [ -z "$2" ] || rm -rf -- "$2" || { sleep 1; rm -rf -- "$2"; }';

/** Gives the function that sets the watchdog off early, and waits for it. */
function startWatchdog(group: string, folder: string): () => Promise<void> {
  const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'docgate-watchdog', group, folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: '/usr/bin:/bin' },
  });
  const swept = new Promise((resolve) => watchdog.once('exit', resolve).once('error', resolve));
  return async () => {
    watchdog.stdin.destroy();
    await swept;
  };
}

/** Sees to it that the folder is removed even if this process is killed. Gives the function that removes it now. */
export function guardFolder(folder: string): () => Promise<void> {
  return startWatchdog('', folder);
}

/** Starts a program in a process group of its own that cannot outlive this process. `scratch` is removed after it. */
export function spawnGroup(
  command: string,
  args: readonly string[],
  { scratch = '', ...options }: SpawnOptions & { scratch?: string } = {},
): ProcessGroup {
  const child = spawn(command, args, { ...options, detached: true });
  if (child.pid === undefined) {
    const failed = once(child, 'error').then(() => undefined);
    return { child, ended: failed, kill: () => failed };
  }
  const sweep = startWatchdog(String(child.pid), scratch);
  const ended = new Promise((resolve) => child.once('exit', resolve)).then(sweep);
  return {
    child,
    ended,
    kill: (): Promise<void> => {
      child.kill('SIGKILL');
      return ended;
    },
  };
}
