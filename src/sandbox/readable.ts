// What confined programs may read besides their job's files: programs, their settings, and fonts.
import { accessSync, constants, existsSync, readdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { systemCode } from '../errors.ts';
import { packageFile } from '../package-files.ts';
import { fontPaths } from './font-paths.ts';

const SYSTEM = `
  /bin /lib /lib64 /usr/bin /usr/lib /usr/lib64 /usr/libexec /usr/share /usr/local/bin /usr/local/lib /usr/local/share
  /dev/random /dev/urandom /dev/zero /proc/cpuinfo /proc/meminfo /sys/devices/system/cpu
  /etc/ld.so.cache /etc/localtime /etc/timezone /etc/nsswitch.conf /etc/passwd /etc/ssl/openssl.cnf /etc/papersize
  /etc/fonts /etc/chromium /etc/chromium.d /etc/ghostscript /var/lib/ghostscript
  /etc/libreoffice /var/lib/libreoffice /var/spool/libreoffice`
  .trim()
  .split(/\s+/);
const BESIDE_BIN = ['bin', 'lib', 'lib64', 'libexec', 'share/ghostscript', 'share/tessdata'];

/** Chromium's sandbox maps its user through files in /proc. Root has no such sandbox, and could set the kernel there. */
export const WRITABLE_FOR_CHROMIUM = process.getuid?.() === 0 ? [] : ['/proc'];

function real(path: string): string[] {
  try {
    return existsSync(path) ? [realpathSync.native(path)] : [];
  } catch {
    return [];
  }
}

/** The folder above `program/soffice`. A wrapper script elsewhere opens up only its own folder. */
export function installationOf(programFile: string): string {
  const folder = dirname(programFile);
  return ['program', 'MacOS'].includes(basename(folder)) ? dirname(folder) : folder;
}

/** Where a program and its libraries are. It need not be installed yet. */
export function programPaths(program: string): string[] {
  return [resolve(program), ...real(program)].flatMap((file) => {
    const folder = installationOf(file);
    return [file, ...(basename(folder) === 'bin' ? BESIDE_BIN.map((name) => join(dirname(folder), name)) : [folder])];
  });
}

/** Node, and those parts of the package that a converter runs. The package's folder itself may hold data. */
export function converterCode(): string[] {
  const paths = [process.execPath, ...['package.json', 'dist', 'engines', 'templates'].map(packageFile)];
  for (let folder = resolve(packageFile('.')); ; folder = dirname(folder)) {
    paths.push(join(folder, 'node_modules'));
    if (folder === dirname(folder)) return paths;
  }
}

function isInside(path: string, folder: string): boolean {
  return path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
}

function modeAllowsReading(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** Landlock has no exceptions, so a folder with something private in it is replaced by its other entries. */
function without(hidden: string[], path: string): string[] {
  if (hidden.includes(path)) return [];
  if (!hidden.some((secret) => isInside(secret, path))) return [path];
  try {
    // A link may lead anywhere. If its target is readable, so is the link.
    const entries = readdirSync(path, { withFileTypes: true }).filter((entry) => !entry.isSymbolicLink());
    return entries.flatMap(({ name }) => without(hidden, join(path, name)));
  } catch (error) {
    // If its mode allows the listing, a confinement around this process refused it, and has left out the same.
    return systemCode(error) === 'EACCES' && modeAllowsReading(path) ? [path] : [];
  }
}

/**
 * The system, the fonts and `more`. Left out, even from the middle of these, are `privatePaths`, the temporary folder,
 * and the usual places of the data directory and of `.env`.
 */
export function readable(more: string[], privatePaths: string[] = []): string[] {
  const usual = ['data', '.env'].flatMap((name) => [resolve(name), packageFile(name)]);
  const hidden = [...privatePaths, ...usual, tmpdir()].flatMap(real);
  const { TESSDATA_PREFIX } = process.env;
  const wanted = [
    ...SYSTEM,
    ...fontPaths(),
    packageFile('engines/fonts'),
    ...(TESSDATA_PREFIX ? [TESSDATA_PREFIX] : []),
    ...more,
  ];
  const paths = [...new Set(wanted.flatMap(real))].flatMap((path) => without(hidden, path));
  return paths.filter((path) => !paths.some((folder) => folder !== path && isInside(path, folder)));
}
