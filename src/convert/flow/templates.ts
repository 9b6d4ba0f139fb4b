import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { DocgateError, messageOf } from '../../errors.ts';
import { checkParameters } from './parameters.ts';
import { planSteps } from './plan.ts';
import { describeIssues } from './step.ts';
import { templateFolders, templateSchema, type Template } from './template.ts';

/** `paths` has the file of each template, by id; `heirs` are the templates that led here through `extends`. */
async function parseTemplate(id: string, paths: Map<string, string>, heirs: string[] = []): Promise<Template> {
  const path = paths.get(id);
  if (!path || heirs.includes(id))
    throw new Error(`it extends "${id}", which ${path ? 'extends it' : 'does not exist'}`);
  const parsed = templateSchema.safeParse(parse(await readFile(path, 'utf8')));
  if (!parsed.success) throw new Error(describeIssues(parsed.error));
  const base =
    parsed.data.extends === undefined ? undefined : await parseTemplate(parsed.data.extends, paths, [...heirs, id]);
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
  const files = (await Promise.all(templateFolders(extraDir).map(filesIn))).flat();
  const paths = new Map(files.map((path) => [basename(path, '.yaml'), path]));
  const templates = new Map<string, Template>();
  for (const [id, path] of paths) {
    try {
      templates.set(id, await parseTemplate(id, paths));
    } catch (cause) {
      throw new DocgateError('INVALID_REQUEST', `${path} is not a valid template: ${messageOf(cause)}`, { cause });
    }
  }
  return templates;
}
