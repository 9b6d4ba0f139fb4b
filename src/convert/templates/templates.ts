import { readFileSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { DocgateError, messageOf } from '../../errors.ts';
import { packageFile } from '../../package-files.ts';
import { suggest } from '../steps/nearest.ts';
import { checkGraph } from './check-graph.ts';
import { checkDeclarations, checkSteps } from './check-steps.ts';
import { joinFlows } from './graph.ts';
import { readXmlTemplate } from './jadice/xml-template.ts';
import { templateFolders, type Template, type TemplateFile } from './template.ts';
import type { Finding } from './template-error.ts';
import { decodeTemplate, TemplateText } from './template-text.ts';

export { TemplateError, type TemplateFault } from './template-error.ts';

const XML_FILE = /\.xml$/i;

function inherit(base: Template, heir: TemplateFile): Omit<Template, 'id'> {
  const maxRounds = heir.maxRounds ?? base.maxRounds;
  const parameters = { ...base.parameters, ...heir.parameters };
  const workflow = base.workflow && { workflow: base.workflow, workflowSteps: base.workflowSteps };
  return { ...heir, parameters, ...workflow, ...joinFlows(base, heir), ...(maxRounds ? { maxRounds } : {}) };
}

/** The heir's file lists only its own steps. A fault in one that it took over is shown at `extends`. */
function inOwnFile({ path, message }: Finding, inherited: number): Finding {
  const [section, index, ...rest] = path;
  if (section !== 'steps' || typeof index !== 'number') return { path, message };
  return { path: index < inherited ? ['extends'] : ['steps', index - inherited, ...rest], message };
}

function build(id: string, text: TemplateText, base: Template | undefined, baseIds: string[]): Template {
  const { content, findings } = text;
  if (!content) throw text.error(findings);
  if (content.extends !== undefined && !base) {
    const message = `It extends "${content.extends}", which does not exist or leads back to it.`;
    throw text.error([...findings, { path: ['extends'], message: `${message} ${suggest(content.extends, baseIds)}` }]);
  }
  const template = { id, ...(base ? inherit(base, content) : content), source: text.source };
  const found = [...checkDeclarations(template), ...checkSteps(template), ...checkGraph(template, content.edges ?? [])];
  const all = [...findings, ...found.map((finding) => inOwnFile(finding, base?.steps.length ?? 0))];
  if (all.length > 0) throw text.error(all);
  return template;
}

/** A job template of jadice server builds on the built-in `x2pdf`, even where the operator has replaced that. */
function buildFromXml(id: string, file: string, source: string): Template {
  const basePath = join(packageFile('templates'), 'x2pdf.yaml');
  const base = build('x2pdf', new TemplateText(basePath, readFileSync(basePath, 'utf8')), undefined, []);
  return readXmlTemplate(id, file, source, base);
}

/** The template that this YAML or XML describes. It may extend one of `bases`. Throws a `TemplateError` with all faults. */
export function checkTemplate(id: string, source: string, bases: ReadonlyMap<string, Template>): Template {
  if (/^\s*<[^<]/.test(source)) return buildFromXml(id, id, source);
  const text = new TemplateText(id, source);
  const baseId = text.content?.extends;
  return build(id, text, baseId === undefined ? undefined : bases.get(baseId), [...bases.keys()]);
}

function idOf(path: string): string {
  return parse(path).name;
}

function unreadable(what: string): (cause: unknown) => never {
  return (cause) => {
    throw new DocgateError('INVALID_REQUEST', `Cannot read ${what}: ${messageOf(cause)}`, { cause });
  };
}

/** Other XML may lie in the folder too, such as a schema. A job template is known by its tag, even if it is damaged. */
function isJobTemplate(path: string): boolean {
  try {
    // Without its zero bytes, UTF-16 spells the tag as every other encoding does.
    return /<(\w+:)?job[\s/>]/.test(readFileSync(path, 'latin1').replaceAll('\0', ''));
  } catch (error) {
    return unreadable(`the template ${path}`)(error);
  }
}

/**
 * Hidden files are left out: editors and macOS put theirs beside the real ones. So is an XML file beside a YAML file of
 * its name, which stands in for it.
 */
export async function templateFilesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(unreadable(`the templates in ${folder}`));
  const yaml = names.filter((name) => /\.ya?ml$/i.test(name));
  const xml = names.filter((name) => XML_FILE.test(name) && !yaml.map(idOf).includes(idOf(name)));
  return [...yaml, ...xml]
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => !XML_FILE.test(path) || isJobTemplate(path));
}

/** The template files of some folders. Each is read when first needed, and once. */
export class TemplateFiles {
  readonly #loaded = new Map<string, Template>();

  constructor(readonly paths: string[]) {}

  static async in(folders: string[]): Promise<TemplateFiles> {
    return new TemplateFiles((await Promise.all(folders.map(templateFilesIn))).flat());
  }

  async load(path: string, heirs: string[] = []): Promise<Template> {
    const template = this.#loaded.get(path) ?? (await this.#read(path, heirs));
    this.#loaded.set(path, template);
    return template;
  }

  /** Loads them all, and throws with the faults of all. A later file overrides an earlier one of its name. */
  async loadAll(paths = this.paths): Promise<Map<string, Template>> {
    const templates = new Map<string, Template>();
    const faults = new Set<string>();
    for (const path of paths) {
      try {
        templates.set(idOf(path), await this.load(path));
      } catch (error) {
        if (!(error instanceof DocgateError)) throw error;
        faults.add(error.message);
      }
    }
    if (faults.size > 0) throw new DocgateError('INVALID_REQUEST', [...faults].join('\n'));
    return templates;
  }

  async #read(path: string, heirs: string[]): Promise<Template> {
    const id = idOf(path);
    const isBeside = (other: string): boolean => dirname(other) === dirname(path);
    const isXml = XML_FILE.test(path);
    const twin = this.paths.find(
      (other) => other !== path && isBeside(other) && idOf(other) === id && XML_FILE.test(other) === isXml,
    );
    if (twin) throw new DocgateError('INVALID_REQUEST', `${path}: ${twin} is the template "${id}" too. Remove one.`);
    const source = decodeTemplate(path, await readFile(path).catch(unreadable(path)));
    if (isXml) return buildFromXml(id, path, source);
    const text = new TemplateText(path, source);
    // A template extends one of its own folder or an earlier one, so that overriding `x2pdf` breaks no built-in heir.
    const line = [...heirs, path];
    const bases = this.paths
      .slice(0, this.paths.findLastIndex(isBeside) + 1 || undefined)
      .filter((other) => !line.includes(other));
    const base = bases.findLast((other) => idOf(other) === text.content?.extends);
    const template = build(id, text, base === undefined ? undefined : await this.load(base, line), bases.map(idOf));
    return dirname(path) === packageFile('templates') ? { ...template, builtIn: true } : template;
  }
}

/** The built-in templates by id, disabled ones too. Those in `extraDir` add to them and override them. */
export async function loadTemplates(extraDir?: string): Promise<Map<string, Template>> {
  return (await TemplateFiles.in(templateFolders(extraDir))).loadAll();
}

/** One enabled template. Only its file is read, and those that it extends. */
export async function loadTemplate(id: string, extraDir?: string): Promise<Template> {
  const files = await TemplateFiles.in(templateFolders(extraDir));
  const path = files.paths.findLast((other) => idOf(other) === id);
  const template = path === undefined ? undefined : await files.load(path);
  if (template?.enabled) return template;
  const known = [...(await files.loadAll()).values()].filter(({ enabled }) => enabled).map((other) => other.id);
  throw new DocgateError('UNKNOWN_TEMPLATE', `There is no template "${id}". Choose one of: ${known.join(', ')}.`);
}
