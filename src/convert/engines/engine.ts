import type { ChildProcess, SpawnOptions } from 'node:child_process';
import type { Reach } from '../../sandbox/sandbox.ts';
import type { EngineName } from './programs.ts';

export interface LaunchOptions extends Pick<SpawnOptions, 'stdio' | 'env'> {
  /** What it must reach besides the system, the fonts, its installation and its folder. */
  needs?: Partial<Reach>;
}

/** What the supervisor lends an engine for as long as one instance of it lives. */
export interface Launcher {
  /** The engine's program. */
  program: string;
  /** An empty folder, also the HOME and TMPDIR of all that is launched. It goes with the instance. */
  folder: string;
  /** Starts a process of this instance. When one of them ends, the instance counts as dead and all are killed. */
  launch: (command: string, args: string[], options?: LaunchOptions) => ChildProcess;
}

/** An outside program that is kept running between jobs. `Session` is whatever talks to it. */
export interface Engine<Session> {
  name: EngineName;
  /** After this many uses it is started anew, which bounds what it leaks. */
  maxUses: number;
  /** Resolves once it is ready for work. */
  start(launcher: Launcher): Promise<Session>;
  /** The cause and the way out, if what it printed on a failed start shows them. */
  explain?(output: string): string | undefined;
  /** Resolves if it still answers. Asked before a use that follows a rest. */
  ping(session: Session): Promise<unknown>;
  /** Hears that a job has ended, and may use the pause to get ready for the next. */
  rest?(session: Session): void;
}
