import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Liquid, type Template } from 'liquidjs';
import { DocgateError, messageOf } from '../../../errors.ts';
import { escapeMarkup } from '../../../markup.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Block } from '../../pdf/typeset/blocks.ts';
import { readBlocks } from './blocks.ts';

type Printable = string | number | boolean | null | undefined;

const liquid = new Liquid({
  outputEscape: (value: Printable): string => escapeMarkup(String(value ?? '')),
  strictFilters: true,
  // A layout is one file: with no templates to look in, `include` reads nothing from disk.
  templates: {},
});
const parsed = new Map<string, { source: string; template: Template[] }>();

/** An operator's file comes before the built-in one. */
function readAsset(name: string, { templateFolders }: Workspace): Buffer {
  const path = templateFolders.map((folder) => join(folder, basename(name))).findLast((file) => existsSync(file));
  if (!path) throw new Error(`there is no file "${name}" among the templates`);
  return readFileSync(path);
}

/** Fills the layout `NAME.liquid` of the templates folder. Every value stays text, whatever it holds. */
export async function fillLayout(name: string, values: object, locale: string, workspace: Workspace): Promise<Block[]> {
  const file = `${name}.liquid`;
  try {
    const source = readAsset(file, workspace).toString();
    const known = parsed.get(name);
    const template = known?.source === source ? known.template : liquid.parse(source);
    parsed.set(name, { source, template });
    const markup = (await liquid.render(template, { ...values, language: new Intl.Locale(locale).language })) as string;
    return readBlocks(markup, (picture) => readAsset(picture, workspace));
  } catch (cause) {
    throw new DocgateError(
      'INTERNAL',
      `The layout ${file} is faulty: ${messageOf(cause)}. Its operator must mend it.`,
      { cause },
    );
  }
}
