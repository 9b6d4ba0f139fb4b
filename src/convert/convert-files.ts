import { mkdtemp, realpath } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { guardFolder } from '../process-group.ts';
import { checkConfinement, sandboxMode } from '../sandbox/sandbox.ts';
import { readSettings } from '../settings.ts';
import { Converter } from './converter.ts';
import { findInputs, type Input } from './find-inputs.ts';
import type { Limits } from './limits.ts';
import { placeResults } from './place-results.ts';
import type { Converted, ProgressListener } from './report.ts';
import { checkParameters } from './templates/parameters.ts';
import { loadTemplate } from './templates/templates.ts';

export interface ConvertOptions {
  /** Paths of the input files, in order. */
  files: string[];
  /** The result's path. It is a folder if it is one already or ends in a slash; else further results go beside it. */
  output: string;
  /** `x2pdf` unless given. */
  template?: string;
  parameters?: Record<string, unknown>;
  /** These override the `DOCGATE_MAX_*` settings. */
  limits?: Partial<Limits>;
  /** Overrides `DOCGATE_TEMPLATES_DIR`. */
  templatesDir?: string;
  onProgress?: ProgressListener;
}

/** Leaves the results in `workDir`. */
export async function convertIn(
  workDir: string,
  inputs: Input[],
  options: Omit<ConvertOptions, 'files' | 'output'>,
): Promise<Converted> {
  const settings = readSettings();
  const { templatesDir = settings.templatesDir } = options;
  const template = await loadTemplate(options.template ?? 'x2pdf', templatesDir);
  const parameters = checkParameters(template, options.parameters ?? {});
  const limits = { ...settings, ...options.limits };
  const converter = new Converter();
  try {
    return await converter.convert({ template, parameters, inputs, workDir, limits, templatesDir }, options.onProgress);
  } finally {
    await converter.close();
  }
}

/**
 * Converts files in this process, with no server. Throws a `DocgateError` if the request or a file is at fault.
 * The engines that it starts are confined; this process is not.
 */
export async function convert(options: ConvertOptions): Promise<Converted> {
  if (sandboxMode() === 'require') checkConfinement('require');
  const inputs = findInputs(options.files);
  const workDir = await realpath(await mkdtemp(join(tmpdir(), 'docgate-')));
  const removeWorkDir = guardFolder(workDir);
  try {
    const converted = await convertIn(workDir, inputs, options);
    const job = { workDir, inputs: inputs.map(({ path }) => path) };
    return { ...converted, results: await placeResults(converted.results, options.output, job) };
  } finally {
    await removeWorkDir();
  }
}
