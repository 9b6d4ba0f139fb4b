// The one way in which converters and engines are confined. engines/confine.pl does it; see docs/confinement.md.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { DocgateError } from '../errors.ts';
import { packageFile } from '../package-files.ts';
import { spawnGroup, type GroupOptions, type ProcessGroup } from '../process-group.ts';
import type { Settings } from '../settings.ts';

const PERL = '/usr/bin/perl';
const LAUNCHER = packageFile('engines/confine.pl');
const FIRST_WITH_TRUNCATION = 3;
const FIRST_WITH_SIGNALS = 6;

export type SandboxMode = Settings['sandbox'];

/** All that a confined program, and whatever it starts, can get at. A folder stands for all that is in it. */
export interface Reach {
  read: string[];
  write: string[];
  /** Folders in which it sees the names alone. */
  list?: string[];
  /** Nothing that it starts can leave its process group. */
  isEngine?: boolean;
  /** For a program that insists on listening at a socket outside its folder: it is told that it does. */
  noListening?: boolean;
}

export interface Confinement {
  confined: boolean;
  /** Why not, or what an older kernel leaves open. */
  note?: string;
}

/** For code that runs without the settings. They are checked elsewhere, and a wrong value must not switch it off. */
export function sandboxMode(): SandboxMode {
  const mode = process.env.DOCGATE_SANDBOX;
  return mode === 'off' || mode === 'require' ? mode : 'auto';
}

function lacking(): string | undefined {
  if (process.platform !== 'linux') return 'this system is not Linux';
  return existsSync(PERL) ? undefined : `${PERL} is missing (run "apt-get install perl-base")`;
}

function gapsOf(version: number): string | undefined {
  if (version >= FIRST_WITH_SIGNALS) return undefined;
  const signals = 'Before Linux 6.12, they can send signals to other processes of their user.';
  return version >= FIRST_WITH_TRUNCATION ? signals : `${signals} Before 6.2, they can empty that user's files.`;
}

function unconfined(reason: string): Confinement {
  return { confined: false, note: `Converters are not confined: ${reason}. See docs/confinement.md.` };
}

function tryLauncher(): Confinement {
  const lack = lacking();
  if (lack) return unconfined(lack);
  const { status, stdout, stderr, error } = spawnSync(PERL, [LAUNCHER], { encoding: 'utf8', env: {} });
  if (status !== 0) return unconfined(error?.message ?? (stderr.trim() || 'the launcher was killed'));
  return { confined: true, note: gapsOf(Number(stdout)) };
}

let tried: Confinement | undefined;

/** Finds out by trying, once. With `require`, it throws where converters cannot be confined. */
export function checkConfinement(mode: SandboxMode): Confinement {
  if (mode === 'off') return unconfined('DOCGATE_SANDBOX is off');
  tried ??= tryLauncher();
  if (mode === 'require' && !tried.confined) {
    throw new DocgateError('INVALID_REQUEST', `DOCGATE_SANDBOX is require. ${tried.note}`);
  }
  return tried;
}

/** `spawnGroup` for a program that reads documents. With `auto`, it runs unconfined where there is no other way. */
export function spawnConfined(
  command: string,
  args: readonly string[],
  { mode, reach, ...options }: GroupOptions & { mode: SandboxMode; reach: Reach },
): ProcessGroup {
  if (mode === 'off' || (mode === 'auto' && lacking())) return spawnGroup(command, args, options);
  const rules = [
    ...reach.read.flatMap((path) => ['--read', path]),
    ...(reach.list ?? []).flatMap((path) => ['--list', path]),
    ...['/dev/null', ...reach.write].flatMap((path) => ['--write', path]),
    ...(reach.isEngine ? ['--engine'] : []),
    ...(reach.noListening ? ['--no-listening'] : []),
    ...(mode === 'auto' ? ['--if-possible'] : []),
  ];
  // Perl would complain of a locale that is not installed.
  const env = { ...options.env, PERL_BADLANG: '0' };
  return spawnGroup(PERL, [LAUNCHER, ...rules, '--', command, ...args], { ...options, env });
}
