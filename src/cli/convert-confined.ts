// Node cannot confine itself, so the command converts in a second process. This one only places the results, and loads
// neither the settings nor the converter: that keeps the second start cheap.
import type { ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ConvertOptions } from '../convert/convert-files.ts';
import { converterEnvironment, converterReach } from '../convert/engines/confinement.ts';
import { findInputs, type Input } from '../convert/find-inputs.ts';
import type { Converted, ProgressListener } from '../convert/report.ts';
import { DocgateError, type Failure } from '../errors.ts';
import { packageFile } from '../package-files.ts';
import { checkConfinement, sandboxMode, spawnConfined } from '../sandbox/sandbox.ts';

const CONVERTER_SETTINGS = /^DOCGATE_(MAX_\w+|ENGINE_TIMEOUT|TEMPLATES_DIR|SANDBOX)$/;
const HEAP_SIZE = /--max[-_]old[-_]space[-_]size=\d+/g;

export interface ConvertOrder extends Pick<ConvertOptions, 'template' | 'parameters'> {
  workDir: string;
  inputs: Input[];
}

export type ConvertMessage = { percent: number } | { converted: Converted } | { failure: Failure };

function ask(child: ChildProcess, order: ConvertOrder, onProgress?: ProgressListener): Promise<Converted> {
  return new Promise((resolve, reject) => {
    child.on('message', (message: ConvertMessage) => {
      if ('percent' in message) onProgress?.(Number(message.percent));
      else if ('converted' in message) resolve(message.converted);
      else reject(new DocgateError(message.failure.code, message.failure.message));
    });
    child.once('error', reject).once('close', (code, signal) => {
      reject(new DocgateError('INTERNAL', `The converter process died (${signal ?? `exit code ${code}`}).`));
    });
    // If it cannot be sent, the process has ended, and that is told above.
    child.send(order, () => undefined);
  });
}

export async function convertConfined(options: Omit<ConvertOptions, 'limits' | 'templatesDir'>): Promise<Converted> {
  const { files, output, template, parameters, onProgress } = options;
  const { DOCGATE_TEMPLATES_DIR, DOCGATE_DATA_DIR, DOCGATE_FILES_URL, NODE_OPTIONS } = process.env;
  const mode = sandboxMode();
  if (mode === 'require') checkConfinement(mode);
  const inputs = findInputs(files);
  const paths = inputs.map(({ path }) => path);
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'docgate-')));
  const workDir = join(folder, 'job');
  mkdirSync(workDir);
  const settings = Object.entries(process.env).filter(([name]) => CONVERTER_SETTINGS.test(name));
  const heap = [NODE_OPTIONS, ...process.execArgv].join(' ').match(HEAP_SIZE) ?? [];
  const privatePaths = [DOCGATE_DATA_DIR, DOCGATE_FILES_URL];
  const group = spawnConfined(process.execPath, [...heap, packageFile('dist/cli/convert-main.js')], {
    mode,
    reach: converterReach({ inputs: paths, folder, templatesDir: DOCGATE_TEMPLATES_DIR, privatePaths }),
    env: { ...converterEnvironment(), ...Object.fromEntries(settings), TMPDIR: folder },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    scratch: folder,
  });
  group.child.stderr?.on('data', (text: Buffer) => process.stderr.write(text));
  try {
    // Loaded while the other process works, so that it starts sooner.
    const [converted, { placeResults }] = await Promise.all([
      ask(group.child, { workDir, inputs, template, parameters }, onProgress),
      import('../convert/place-results.ts'),
    ]);
    return { ...converted, results: await placeResults(converted.results, output, { workDir, inputs: paths }) };
  } finally {
    await group.kill();
  }
}
