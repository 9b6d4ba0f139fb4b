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
const WATCHDOG = 'read -r _; kill -s KILL -- "-$1"; [ -z "$2" ] || rm -rf -- "$2" || { sleep 1; rm -rf -- "$2"; }';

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
  const watchdog = spawn('/bin/sh', ['-c', WATCHDOG, 'docgate-watchdog', String(child.pid), scratch], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: '/usr/bin:/bin' },
  });
  const exited = new Promise((resolve) => child.once('exit', resolve));
  const swept = new Promise((resolve) => watchdog.once('exit', resolve).once('error', resolve));
  const ended = exited.then(async () => {
    watchdog.stdin.destroy();
    await swept;
  });
  return {
    child,
    ended,
    kill: (): Promise<void> => {
      child.kill('SIGKILL');
      return ended;
    },
  };
}
