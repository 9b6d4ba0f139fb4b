import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { parse } from 'yaml';
import { DocgateError, messageOf } from '../../errors.ts';
import { checkParameters } from './parameters.ts';
import { planSteps } from './plan.ts';
import { describeIssues } from './step.ts';
import { templateFolders, templateSchema, type Template } from './template.ts';

/** A template extends one of its own folder or an earlier one, so that overriding `x2pdf` breaks no built-in heir. */
async function baseOf(id: string, heir: string, paths: string[], heirs: string[]): Promise<Template> {
  const visible = paths.slice(0, paths.findLastIndex((path) => dirname(path) === dirname(heir)) + 1);
  const path = visible.findLast((other) => basename(other, '.yaml') === id && !heirs.includes(other));
  if (!path) throw new Error(`it extends "${id}", which does not exist or leads back to it`);
  return parseTemplate(path, paths, heirs);
}

async function parseTemplate(path: string, paths: string[], heirs: string[] = []): Promise<Template> {
  const id = basename(path, '.yaml');
  const parsed = templateSchema.safeParse(parse(await readFile(path, 'utf8')));
  if (!parsed.success) throw new Error(describeIssues(parsed.error));
  const base =
    parsed.data.extends === undefined ? undefined : await baseOf(parsed.data.extends, path, paths, [...heirs, path]);
  const template = { id, ...parsed.data, parameters: { ...base?.parameters, ...parsed.data.parameters } };
  for (const [name, declaration] of Object.entries(template.parameters)) {
    if (declaration.default !== undefined) checkParameters(template, { [name]: declaration.default });
  }
  planSteps(template, {});
  return template;
}

async function filesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((cause: unknown) => {
    throw new DocgateError('INVALID_REQUEST', `Cannot read the templates in ${folder}: ${messageOf(cause)}`, { cause });
  });
  return names
    .filter((name) => name.endsWith('.yaml'))
    .sort()
    .map((name) => join(folder, name));
}

/** The built-in templates by id, disabled ones too. Those in `extraDir` add to them and override them. */
export async function loadTemplates(extraDir?: string): Promise<Map<string, Template>> {
  const paths = (await Promise.all(templateFolders(extraDir).map(filesIn))).flat();
  const templates = new Map<string, Template>();
  for (const path of paths) {
    try {
      const template = await parseTemplate(path, paths);
      templates.set(template.id, template);
    } catch (cause) {
      throw new DocgateError('INVALID_REQUEST', `${path} is not a valid template: ${messageOf(cause)}`, { cause });
    }
  }
  return templates;
}
