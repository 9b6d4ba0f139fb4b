import { execFile, type ChildProcess } from 'node:child_process';
import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { copyFile, cp, mkdir, readFile, realpath, writeFile } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { packageFile } from '../../package-files.ts';
import { installationOf, programPaths } from '../../sandbox/readable.ts';
import type { Engine, Launcher } from './engine.ts';
import { inheritedEnvironment } from './run-program.ts';
import { findUnoPython } from './uno-python.ts';

/** A file whose content takes the place of a marker in a text document. */
export interface Insert {
  marker: string;
  path: string;
  filter: string;
  /** What a warning calls it. */
  name: string;
}

export interface OfficeRequest {
  input: string;
  /** The file's own name, for page headers that show it. */
  name: string;
  /** Where the PDF is to be. */
  output: string;
  /** The import filters that may read it, the likeliest first. */
  filters: string[];
  /** A locked OOXML file, whose filter is known only once it is open. */
  encrypted: boolean;
  /** Only LibreOffice can open it, so its fields are still fields. */
  isLocked?: boolean;
  password?: string;
  fitSheetsToWidth: boolean;
  /** For the formats that a workbook leaves to the reader's settings. */
  locale: string;
  trackedChanges: 'show' | 'accept';
  comments: 'notes' | 'omit';
  tagged?: boolean;
  /** A file that holds markers itself comes after the files for them. */
  inserts?: Insert[];
  hasEquations?: boolean;
}

export type Refusal = 'damaged' | 'locked' | 'module';

export interface OfficeAnswer {
  refused?: Refusal;
  /** The document's own dates, in ISO 8601. */
  created?: string;
  modified?: string;
  /** For each kind of content that the PDF does not show, the places that have some. */
  omitted?: Record<string, string[]>;
}

/** Talks to worker.py in engines/libreoffice. Without a request, it only checks that LibreOffice answers. */
export type AskOffice = (request?: OfficeRequest) => Promise<OfficeAnswer>;

const FLAGS = ['--headless', '--invisible', '--nologo', '--nodefault', '--norestore', '--nolockcheck'];
// Where a profile lists the components of its user's extensions.
const COMPONENTS = 'uno_packages/cache/registry/com.sun.star.comp.deployment.component.PackageRegistryBackend';

/** LibreOffice reads paths in the locale's charset. The locale also shapes dates and numbers, so it stays where it can. */
async function localeFor(paths: string[]): Promise<NodeJS.ProcessEnv> {
  if (paths.every((path) => /^\p{ASCII}*$/u.test(path))) return {};
  const charset = await promisify(execFile)('locale', ['charmap'], { env: inheritedEnvironment() }).catch(
    () => undefined,
  );
  return charset?.stdout.trim() === 'UTF-8' ? {} : { LC_ALL: 'C.UTF-8' };
}

/** Answers whether the profile names this very build. If not, LibreOffice ends at once and wants a second start. */
async function createProfile(profile: string, programFile: string): Promise<boolean> {
  const user = join(profile, 'user');
  await mkdir(join(user, 'extensions'), { recursive: true });
  await copyFile(packageFile('engines/libreoffice/settings.xcu'), join(user, 'registrymodifications.xcu'));
  // LibreOffice runs these scripts itself, and may read nothing of ours outside its folder.
  await cp(packageFile('engines/libreoffice'), join(user, COMPONENTS, 'docgate'), { recursive: true });
  await writeFile(join(user, COMPONENTS, 'unorc'), 'UNO_SERVICES=$ORIGIN/docgate/worker.rdb\n');
  const version = await readFile(join(dirname(programFile), 'versionrc'), 'utf8').catch(() => '');
  const build = /^buildid=(.*)$/m.exec(version)?.[1] ?? '';
  await writeFile(join(user, 'extensions', 'buildid'), build);
  return build !== '';
}

/**
 * LibreOffice may read nothing outside its own folder, so each document visits it there, alone. The files are moved
 * in one go: at each `await`, work on another part could come between, and leave LibreOffice idle.
 */
function throughFolder(folder: string, ask: AskOffice): AskOffice {
  const [input, output] = [join(folder, 'document'), join(folder, 'document.pdf')];
  return async (request) => {
    if (!request) return ask();
    const inserts: Insert[] = [];
    try {
      copyFileSync(request.input, input);
      for (const insert of request.inserts ?? []) {
        const path = join(folder, `insert-${inserts.length}`);
        inserts.push({ ...insert, path });
        copyFileSync(insert.path, path);
      }
      const answer = await ask({ ...request, input, output, inserts });
      if (!answer.refused) copyFileSync(output, request.output);
      return answer;
    } finally {
      const visitors = [input, output, ...inserts.map(({ path }) => path)];
      for (const path of visitors) rmSync(path, { force: true });
    }
  };
}

/** `places` tells the worker its profile, and the folders that documents may be read from. */
async function talkTo({ stdio }: ChildProcess, places: { profile: string; folders: string[] }): Promise<AskOffice> {
  const requests = stdio[3] as Writable;
  const lines = createInterface(stdio[4] as Readable)[Symbol.asyncIterator]();
  const nextAnswer = async (): Promise<OfficeAnswer> => {
    const line = await lines.next();
    // LibreOffice's exit follows, and tells the supervisor more than this could.
    return line.done ? new Promise(() => undefined) : (JSON.parse(line.value) as OfficeAnswer);
  };
  requests.write(`${JSON.stringify(places)}\n`);
  await nextAnswer();
  return (request) => {
    requests.write(`${JSON.stringify(request ?? null)}\n`);
    return nextAnswer();
  };
}

async function start({ program, folder, launch }: Launcher): Promise<AskOffice> {
  const programFile = await realpath(program);
  const installation = installationOf(programFile);
  const home = await realpath(folder);
  const profile = join(home, 'profile');
  const python = await findUnoPython(programFile);
  const startsOnce = await createProfile(profile, programFile);
  // The launcher is there for that second start, and otherwise only spends time on looking for Java.
  const binary = startsOnce && existsSync(`${programFile}.bin`) ? `${programFile}.bin` : programFile;
  const profileUrl = pathToFileURL(profile).href;
  const settings = [`-env:UserInstallation=${profileUrl}`, '-env:DISABLE_EXTENSION_SYNCHRONIZATION=1'];
  // The Python inside LibreOffice takes its modules from beside the first python3 on the path, which may be any other.
  const PATH = [dirname(python), ...(process.env.PATH ? [process.env.PATH] : [])].join(delimiter);
  const env = { ...(await localeFor([home, installation])), PATH, SAL_DISABLE_OPENCL: '1' };
  const office = launch(binary, [...FLAGS, ...settings, '--accept=docgate;urp;'], {
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
    env,
    needs: { read: programPaths(python), noListening: true },
  });
  return throughFolder(home, await talkTo(office, { profile: profileUrl, folders: [home, installation] }));
}

export const libreOffice: Engine<AskOffice> = {
  name: 'libreoffice',
  // It grows with every document; at this rate a new start adds a few milliseconds to each.
  maxUses: 200,
  start,
  ping: (ask) => ask(),
};
