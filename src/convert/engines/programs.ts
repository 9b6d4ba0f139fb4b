import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { DocgateError } from '../../errors.ts';

interface Program {
  title: string;
  /** Its names on the PATH, the best first. */
  commands: string[];
  /** Names the program's file where the PATH does not. */
  setting: string;
  /** The Debian packages that bring it. */
  packages: string;
}

export const ENGINES = {
  chromium: {
    title: 'Chromium',
    commands: ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'],
    setting: 'DOCGATE_CHROMIUM_PATH',
    packages: 'chromium-headless-shell',
  },
  libreoffice: {
    title: 'LibreOffice',
    commands: ['soffice', 'libreoffice'],
    setting: 'DOCGATE_LIBREOFFICE_PATH',
    packages: 'libreoffice-writer-nogui libreoffice-calc-nogui libreoffice-impress-nogui python3-uno',
  },
  tesseract: {
    title: 'Tesseract',
    commands: ['tesseract'],
    setting: 'DOCGATE_TESSERACT_PATH',
    packages: 'tesseract-ocr',
  },
  ghostscript: { title: 'Ghostscript', commands: ['gs'], setting: 'DOCGATE_GHOSTSCRIPT_PATH', packages: 'ghostscript' },
} satisfies Record<string, Program>;

export type EngineName = keyof typeof ENGINES;

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findOnPath(commands: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).find(isExecutable);
}

/** Looked up at every call, so that an engine installed later is found without a restart. */
export function findProgram(engine: EngineName): string | undefined {
  const { commands, setting } = ENGINES[engine];
  const named = process.env[setting];
  return named ? [named].find(isExecutable) : findOnPath(commands);
}

export function engineMissing(engine: EngineName): DocgateError {
  const { title, packages, setting } = ENGINES[engine];
  return new DocgateError(
    'ENGINE_MISSING',
    `${title} is not installed. Run "apt-get install ${packages}", or set ${setting}.`,
  );
}
