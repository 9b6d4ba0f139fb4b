// What a converter and each of its engines can reach. An engine is confined once more, inside its converter.
import { resolve } from 'node:path';
import type { GroupOptions, ProcessGroup } from '../../process-group.ts';
import { converterCode, programPaths, readable, WRITABLE_FOR_CHROMIUM } from '../../sandbox/readable.ts';
import { sandboxMode, spawnConfined, type Reach } from '../../sandbox/sandbox.ts';
import { ENGINES, findProgram, type EngineName } from './programs.ts';

// A converter reads documents from anyone, so it inherits nothing that could be a credential.
const INHERITED = /^(PATH|HOME|LANG|LANGUAGE|LC_\w+|TZ|FONTCONFIG_\w+|TESSDATA_PREFIX|DOCGATE_\w+_PATH)$/;

export function converterEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
}

export interface ConverterPlaces {
  /** Files, or a folder of them, that it only reads. */
  inputs: string[];
  /** The one folder that it writes to. */
  folder: string;
  templatesDir?: string;
  /** Kept from it even if they lie among the programs, fonts or templates. */
  privatePaths: (string | undefined)[];
}

/** It includes all that the engines need, since a process cannot pass on more than it has. */
export function converterReach({ inputs, folder, templatesDir, privatePaths }: ConverterPlaces): Reach {
  const engines = (Object.keys(ENGINES) as EngineName[]).flatMap((name) => {
    const program = process.env[ENGINES[name].setting] || findProgram(name);
    return program ? programPaths(program) : [];
  });
  const templates = templatesDir ? [resolve(templatesDir)] : [];
  const hidden = privatePaths.filter((path) => path !== undefined);
  // Node sizes its heap and its threads by the control group's limits.
  const system = ['/proc', '/sys/fs/cgroup'];
  return {
    read: [...readable([...converterCode(), ...engines, ...templates, ...system], hidden), ...inputs],
    list: templates,
    write: [folder, ...WRITABLE_FOR_CHROMIUM],
  };
}

const readableFor = new Map<string, string[]>();

/** Starts an engine that writes only to `cwd`. */
export function spawnEngine(
  program: string,
  args: string[],
  { needs = {}, ...options }: GroupOptions & { cwd: string; needs?: Partial<Reach> },
): ProcessGroup {
  const key = JSON.stringify([program, process.env.FONTCONFIG_FILE, process.env.TESSDATA_PREFIX]);
  const usual = readableFor.get(key) ?? readable(programPaths(program));
  readableFor.set(key, usual);
  const read = [...usual, ...(needs.read ?? [])];
  const write = [options.cwd, ...(needs.write ?? [])];
  return spawnConfined(program, args, {
    ...options,
    mode: sandboxMode(),
    reach: { ...needs, read, write, isEngine: true },
  });
}
