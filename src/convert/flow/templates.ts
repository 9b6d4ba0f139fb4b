import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { DocgateError, messageOf } from '../../errors.ts';
import { packageFile } from '../../package-files.ts';
import { findStep } from '../steps/registry.ts';
import { checkParameters, resolveOptions } from './parameters.ts';
import { describeIssues } from './step.ts';
import { templateSchema, type Template } from './template.ts';

function parseTemplate(id: string, yaml: string): Template {
  const parsed = templateSchema.safeParse(parse(yaml));
  if (!parsed.success) throw new Error(describeIssues(parsed.error));
  const template = { id, ...parsed.data };
  for (const [name, declaration] of Object.entries(template.parameters)) {
    if (declaration.default !== undefined) checkParameters(template, { [name]: declaration.default });
  }
  for (const call of template.steps) findStep(call.step).configure(resolveOptions(template, call, {}));
  return template;
}

async function readTemplate(path: string): Promise<Template> {
  try {
    return parseTemplate(basename(path, '.yaml'), await readFile(path, 'utf8'));
  } catch (cause) {
    throw new DocgateError('INVALID_REQUEST', `${path} is not a valid template: ${messageOf(cause)}`, { cause });
  }
}

async function readFolder(folder: string): Promise<Template[]> {
  const names = await readdir(folder).catch((cause: unknown) => {
    throw new DocgateError('INVALID_REQUEST', `Cannot read the templates in ${folder}: ${messageOf(cause)}`, { cause });
  });
  const files = names.filter((name) => name.endsWith('.yaml')).sort();
  return Promise.all(files.map((name) => readTemplate(join(folder, name))));
}

/** The built-in templates by id, disabled ones too. Those in `extraDir` add to them and override them. */
export async function loadTemplates(extraDir?: string): Promise<Map<string, Template>> {
  const folders = [packageFile('templates'), ...(extraDir ? [extraDir] : [])];
  const templates = (await Promise.all(folders.map(readFolder))).flat();
  return new Map(templates.map((template) => [template.id, template]));
}
