import { access, constants, mkdtemp, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { DocgateError, messageOf } from '../errors.ts';
import { guardFolder } from '../process-group.ts';
import { readSettings } from '../settings.ts';
import { Converter } from './converter.ts';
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

async function checkReadable(path: string): Promise<void> {
  try {
    await access(path, constants.R_OK);
    if (!(await stat(path)).isFile()) throw new Error('it is not a file');
  } catch (cause) {
    throw new DocgateError('INVALID_REQUEST', `Cannot read ${path}: ${messageOf(cause)}.`, { cause });
  }
}

/** Converts files in this process, with no server. Throws a `DocgateError` if the request or a file is at fault. */
export async function convert(options: ConvertOptions): Promise<Converted> {
  const { files, output, onProgress } = options;
  const settings = readSettings();
  const { templatesDir = settings.templatesDir } = options;
  const template = await loadTemplate(options.template ?? 'x2pdf', templatesDir);
  const parameters = checkParameters(template, options.parameters ?? {});
  if (files.length === 0) throw new DocgateError('INVALID_REQUEST', 'Give at least one file to convert.');
  for (const path of files) await checkReadable(path);
  const inputs = files.map((path) => ({ name: basename(path), path }));
  const limits = { ...settings, ...options.limits };

  const workDir = await mkdtemp(join(tmpdir(), 'docgate-'));
  const removeWorkDir = guardFolder(workDir);
  const converter = new Converter();
  try {
    const converted = await converter.convert(
      { template, parameters, inputs, workDir, limits, templatesDir },
      onProgress,
    );
    return { ...converted, results: await placeResults(converted.results, output, files) };
  } finally {
    await converter.close();
    await removeWorkDir();
  }
}
