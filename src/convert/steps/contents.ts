import { z } from 'zod';
import { escapeMarkup } from '../../markup.ts';
import { toContent, type Part } from '../parts/part.ts';
import { toWarning } from '../parts/warnings.ts';
import type { Content } from '../report.ts';
import { defineStep } from './step.ts';

function element(name: string, attributes: Record<string, string | number | undefined>, inner: string[]): string[] {
  const written = Object.entries(attributes)
    .map(([attribute, value]) => (value === undefined ? '' : ` ${attribute}="${escapeMarkup(String(value))}"`))
    .join('');
  if (inner.length === 0) return [`<${name}${written}/>`];
  return [`<${name}${written}>`, ...inner.map((line) => `  ${line}`), `</${name}>`];
}

function partElement({ children, ...attributes }: Content): string[] {
  return element('part', attributes, children.flatMap(partElement));
}

export const contents = defineStep({
  name: 'contents',
  description: 'Adds the result contents.xml: the tree of parts with their pages, and the warnings so far.',
  options: z.strictObject({}),
  takesFiles: true,
  readsOnly: true,
  outcomes: ['completed'],
  async run(parts, _options, { workspace }): Promise<Part[]> {
    const lines = element('contents', {}, [
      ...workspace.inputs.map(toContent).flatMap(partElement),
      ...workspace.notes.flatMap((note) => element('warning', { ...toWarning(note) }, [])),
    ]);
    const xml = Buffer.from(['<?xml version="1.0" encoding="UTF-8"?>', ...lines, ''].join('\n'));
    return [...parts, await workspace.addMade('contents.xml', 'application/xml', xml)];
  },
});
