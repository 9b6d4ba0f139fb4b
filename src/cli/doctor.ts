import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { CollectionTypes } from '../collections/types/collection-types.ts';
import { engineMissing, ENGINES, findProgram, type EngineName } from '../convert/engines/programs.ts';
import { findUnoPython } from '../convert/engines/uno-python.ts';
import { loadTemplates } from '../convert/templates/templates.ts';
import { messageOf } from '../errors.ts';
import { createLogger } from '../logging.ts';
import { checkConfinement } from '../sandbox/sandbox.ts';
import { readSettings, SETTING_VARIABLES, type Settings } from '../settings.ts';
import { MismatchError } from '../store/files/pairing-verdict.ts';
import { connectActiveMq, connectBroker } from './backend.ts';
import { checkStore, type Repairs } from './doctor-store.ts';
import { fail, ok, warn, type Finding } from './findings.ts';

interface Check {
  subject: string;
  run(settings: Settings, repairs: Repairs): Promise<Finding[]>;
  remedy?: string;
}

const silent = createLogger('silent');
const run = promisify(execFile);

function checkSettings(): Promise<Finding[]> {
  const set = Object.keys(process.env).filter((name) => /^DOCGATE_(?!SETUP_)/.test(name));
  const known = [...SETTING_VARIABLES, ...Object.values(ENGINES).map((engine) => engine.setting)];
  const unknown = set.filter((name) => !known.includes(name));
  return Promise.resolve([
    ok('settings', set.length > 0 ? `set: ${set.join(', ')}` : 'all defaults'),
    ...unknown.map((name) => warn('settings', `${name} is not a setting. See docs/settings.md.`)),
  ]);
}

async function checkTemplates({ templatesDir }: Settings): Promise<Finding[]> {
  return [ok('templates', [...(await loadTemplates(templatesDir)).keys()].join(', '))];
}

async function checkCollectionTypes({ collectionTypesDir }: Settings): Promise<Finding[]> {
  const types = await CollectionTypes.load(collectionTypesDir);
  return [
    ok(
      'collections',
      `types: ${types
        .list()
        .map(({ id }) => id)
        .join(', ')}`,
    ),
  ];
}

async function checkEngine(engine: EngineName): Promise<Finding> {
  const program = findProgram(engine);
  if (!program) return warn(engine, engineMissing(engine).message);
  try {
    const { stdout } = await run(program, ['--version'], { timeout: 20_000 });
    return ok(engine, `${stdout.trim().split('\n')[0]} (${program})`);
  } catch (error) {
    return warn(
      engine,
      `${program} does not start (${messageOf(error).trim()}). Reinstall ${ENGINES[engine].packages}.`,
    );
  }
}

function checkEngines(): Promise<Finding[]> {
  return Promise.all((Object.keys(ENGINES) as EngineName[]).map(checkEngine));
}

function checkSandbox({ sandbox }: Settings): Promise<Finding[]> {
  const { confined, note } = checkConfinement(sandbox === 'off' ? 'off' : 'auto');
  if (!confined) return Promise.resolve([(sandbox === 'require' ? fail : warn)('sandbox', String(note))]);
  const found = ok('sandbox', 'converters and engines are confined by Landlock and seccomp');
  return Promise.resolve(note ? [found, warn('sandbox', note)] : [found]);
}

async function checkUno(): Promise<Finding[]> {
  const program = findProgram('libreoffice');
  if (!program) return [];
  try {
    return [ok('python3-uno', `${await findUnoPython(await realpath(program))} can drive LibreOffice`)];
  } catch (error) {
    return [warn('python3-uno', messageOf(error))];
  }
}

/** Each with a file that it brings to LibreOffice's program folder. */
const OFFICE_MODULES = [
  ['writer', 'libswlo.so', 'text documents'],
  ['calc', 'libsclo.so', 'spreadsheets'],
  ['impress', 'libwpftimpresslo.so', 'presentations'],
  ['draw', 'libwpftdrawlo.so', 'drawings, Visio and Publisher'],
  ['math', 'libsmlo.so', 'equations'],
] as const;

async function checkOfficeModules(): Promise<Finding[]> {
  const program = findProgram('libreoffice');
  if (!program) return [];
  const folder = dirname(await realpath(program));
  // Behind a wrapper script, or on another system than Linux, the files tell nothing.
  if (!existsSync(join(folder, 'versionrc'))) return [];
  return OFFICE_MODULES.filter(([, file]) => !existsSync(join(folder, file))).map(([module, , purpose]) =>
    warn('libreoffice', `No module for ${purpose}. Run "apt-get install libreoffice-${module}-nogui".`),
  );
}

/** Each with a fontconfig pattern that one of its fonts matches, and the Debian package that brings one. */
const FONTS = [
  ['stand-ins for Arial and Times', 'Liberation Sans', 'fonts-liberation2'],
  ['stand-in for Calibri', 'Carlito', 'fonts-crosextra-carlito'],
  ['stand-in for Cambria', 'Caladea', 'fonts-crosextra-caladea'],
  ['stand-in for Arial Narrow', 'Liberation Sans Narrow', 'fonts-liberation'],
  ['stand-in for Verdana', 'DejaVu Sans', 'fonts-dejavu-core'],
  ['signs of Symbol and Wingdings', 'OpenSymbol', 'fonts-opensymbol'],
  ['Indic and Thai scripts', ':lang=hi', 'fonts-noto-core'],
  ['Chinese, Japanese and Korean', ':lang=ko', 'fonts-noto-cjk'],
  ['emoji', ':color=true', 'fonts-noto-color-emoji'],
] as const;

function checkFonts(): Promise<Finding[]> {
  return Promise.all(
    FONTS.map(async ([purpose, pattern, brings]) => {
      const { stdout } = await run('fc-list', [pattern, 'file']).catch(() => ({ stdout: '' }));
      return stdout ? ok('fonts', purpose) : warn('fonts', `No ${purpose}. Run "apt-get install ${brings}".`);
    }),
  );
}

/** Those in which a cover can be written, by Tesseract's codes. */
const OCR_LANGUAGES = ['eng', 'deu', 'fra', 'ita', 'spa', 'nld'];

async function checkOcrLanguages(): Promise<Finding[]> {
  const program = findProgram('tesseract');
  if (!program) return [];
  // A Tesseract that does not start has its finding already.
  const listed = await run(program, ['--list-langs'], { timeout: 20_000 }).catch(() => undefined);
  if (!listed) return [];
  const [, ...installed] = listed.stdout.trim().split('\n');
  const missing = OCR_LANGUAGES.filter((language) => !installed.includes(language));
  const found = ok('ocr', `languages: ${installed.filter((language) => language !== 'osd').join(', ') || 'none'}`);
  if (missing.length === 0) return [found];
  const packages = missing.map((language) => `tesseract-ocr-${language}`).join(' ');
  return [found, warn('ocr', `No ${missing.join(', ')}. Run "apt-get install ${packages}".`)];
}

async function checkBroker(settings: Settings): Promise<Finding[]> {
  const broker = await connectBroker(settings, silent);
  if (!broker) return [ok('broker', 'none: the queue is embedded and the AMQP door is off')];
  const { outage } = broker;
  await broker.close();
  if (outage) throw new Error(`${outage}.`);
  return [ok('broker', 'connected')];
}

async function checkActiveMq(settings: Settings): Promise<Finding[]> {
  const broker = await connectActiveMq(settings, silent);
  if (!broker) return [ok('activemq', 'none: the JMS door is off')];
  const { outage } = broker;
  await broker.close();
  if (outage) throw new Error(`${outage.replace(/\.$/, '')}.`);
  return [ok('activemq', 'connected')];
}

const CHECKS: Check[] = [
  { subject: 'settings', run: checkSettings },
  { subject: 'templates', run: checkTemplates, remedy: 'Check DOCGATE_TEMPLATES_DIR and the files in it.' },
  { subject: 'collections', run: checkCollectionTypes, remedy: 'Check the files in DOCGATE_COLLECTION_TYPES_DIR.' },
  { subject: 'engines', run: checkEngines },
  { subject: 'sandbox', run: checkSandbox },
  { subject: 'libreoffice', run: checkOfficeModules },
  { subject: 'python3-uno', run: checkUno },
  { subject: 'ocr', run: checkOcrLanguages },
  { subject: 'fonts', run: checkFonts },
  { subject: 'database', run: checkStore, remedy: 'Check that DOCGATE_DATA_DIR and DOCGATE_FILES_URL can be written.' },
  { subject: 'broker', run: checkBroker, remedy: 'Start RabbitMQ, or correct DOCGATE_AMQP_URL.' },
  {
    subject: 'activemq',
    run: checkActiveMq,
    remedy: 'Start ActiveMQ with a STOMP connector, or correct DOCGATE_STOMP_URL.',
  },
];

/** Prints what works and how to mend the rest. Exits with 1 when something that docgate needs does not. */
export async function doctor(repairs: Repairs): Promise<void> {
  const settings = readSettings();
  for (const check of CHECKS) {
    const findings = await check.run(settings, repairs).catch((error: unknown) => [
      // A mismatch brings its own remedy.
      error instanceof MismatchError
        ? fail('pairing', error.message)
        : fail(check.subject, `${messageOf(error)} ${check.remedy ?? ''}`),
    ]);
    for (const { level, subject, text } of findings) {
      console.log(`${level.padEnd(5)} ${subject.padEnd(12)} ${text}`);
      if (level === 'FAIL') process.exitCode = 1;
    }
  }
}
