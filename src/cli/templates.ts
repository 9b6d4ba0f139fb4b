import { stat } from 'node:fs/promises';
import { dirname, normalize, resolve } from 'node:path';
import { templateFolders } from '../convert/templates/template.ts';
import { TemplateFiles, templateFilesIn } from '../convert/templates/templates.ts';
import { DocgateError, messageOf } from '../errors.ts';
import { readSettings } from '../settings.ts';

/** Checks a file, or a folder's files, as if they stood in the templates folder. Answers with their ids. */
async function check(path: string | undefined, folders: string[]): Promise<string[]> {
  if (path === undefined) return [...(await (await TemplateFiles.in(folders)).loadAll()).keys()];
  const found = await stat(path).catch((cause: unknown) => {
    throw new DocgateError('INVALID_REQUEST', `Cannot read ${path}: ${messageOf(cause)}`, { cause });
  });
  const folder = found.isDirectory() ? path : dirname(path);
  const paths = found.isDirectory() ? await templateFilesIn(path) : [normalize(path)];
  if (paths.length === 0) throw new DocgateError('INVALID_REQUEST', `${path} holds no .yaml, .yml or .xml file.`);
  const files = await TemplateFiles.in([...folders.filter((other) => resolve(other) !== resolve(folder)), folder]);
  return [...(await files.loadAll(paths)).keys()];
}

/** Prints each fault as `file:line:column: cause`, and exits with 1 if there is any. */
export async function checkTemplates(paths: string[]): Promise<void> {
  const folders = templateFolders(readSettings().templatesDir);
  for (const path of paths.length > 0 ? paths : [undefined]) {
    try {
      console.log(`Valid: ${(await check(path, folders)).join(', ')}`);
    } catch (error) {
      if (!(error instanceof DocgateError)) throw error;
      console.error(error.message);
      process.exitCode = 1;
    }
  }
}
