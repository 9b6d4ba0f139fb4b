import { z } from 'zod';
import { indentedXmlText, XML_DECLARATION, xmlElement, type XmlNode } from '../../xml-writer.ts';
import { toContent, type Part } from '../parts/part.ts';
import { toWarning } from '../parts/warnings.ts';
import type { Content } from '../report.ts';
import { defineStep } from './step.ts';

function partElement({ children, ...attributes }: Content): XmlNode {
  return xmlElement('part', children.map(partElement), attributes);
}

export const contents = defineStep({
  name: 'contents',
  description: 'Adds the result contents.xml: the tree of parts with their pages, and the warnings so far.',
  options: z.strictObject({}),
  takesFiles: true,
  readsOnly: true,
  outcomes: ['completed'],
  async run(parts, _options, { workspace }): Promise<Part[]> {
    const root = xmlElement('contents', [
      ...workspace.inputs.map(toContent).map(partElement),
      ...workspace.notes.map((note) => xmlElement('warning', [], { ...toWarning(note) })),
    ]);
    const xml = Buffer.from(`${XML_DECLARATION}\n${indentedXmlText(root)}\n`);
    return [...parts, await workspace.addMade('contents.xml', 'application/xml', xml)];
  },
});
