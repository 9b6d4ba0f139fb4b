import { z } from 'zod';
import { readXmlTree, type XmlElement } from '../../../xml-tree.ts';
import type { Block, Cell, Row } from '../../pdf/typeset/blocks.ts';

const points = z.coerce.number().min(0).max(2000);
const color = z.string().regex(/^#[0-9a-f]{6}$/i, 'expected a colour such as #336699');
const flag = z.stringbool();
const align = z.enum(['left', 'center', 'right']);
const style = { size: points.min(1), bold: flag, mono: flag, color, align, indent: points };

const ATTRIBUTES = {
  text: z.strictObject(style).partial(),
  cell: z.strictObject({ ...style, width: points }).partial(),
  row: z.strictObject({ link: z.coerce.number().int(), background: color, border: color, header: flag }).partial(),
  rule: z.strictObject({ color }).partial(),
  space: z.strictObject({ height: points }),
  picture: z.strictObject({ file: z.string(), width: points, align: align.optional() }),
};

/** An empty attribute counts as unset, so that a layout can pass a value that may be missing. */
function attributesOf<Schema extends z.ZodType>(element: XmlElement, schema: Schema): z.output<Schema> {
  const read = schema.safeParse(Object.fromEntries(Object.entries(element.attributes).filter(([, value]) => value)));
  if (read.success) return read.data;
  const [issue] = read.error.issues;
  throw new Error(`<${element.name}> ${issue?.path.join('.')}: ${issue?.message}`);
}

function childrenOf(element: XmlElement, name: string): XmlElement[] {
  const stranger = element.children.find((child) => child.name !== name);
  if (stranger) throw new Error(`<${element.name}> cannot hold <${stranger.name}>`);
  return element.children;
}

function textOf(element: XmlElement): string {
  childrenOf(element, '');
  return element.text.replace(/[ \t\r\n]+/g, ' ').trim();
}

function toRow(row: XmlElement): Row {
  const cells = childrenOf(row, 'cell').map((cell): Cell => ({
    ...attributesOf(cell, ATTRIBUTES.cell),
    text: textOf(cell),
  }));
  return { ...attributesOf(row, ATTRIBUTES.row), cells };
}

/** Reads a filled layout: the typesetter's blocks, written as XML. */
export function readBlocks(markup: string, readPicture: (file: string) => Buffer): Block[] {
  return readXmlTree(markup).children.map((element): Block => {
    const type = element.name;
    switch (type) {
      case 'text':
        return { type, ...attributesOf(element, ATTRIBUTES.text), text: textOf(element) };
      case 'table':
        return { type, rows: childrenOf(element, 'row').map(toRow) };
      case 'rule':
        return { type, ...attributesOf(element, ATTRIBUTES.rule) };
      case 'space':
        return { type, ...attributesOf(element, ATTRIBUTES.space) };
      case 'picture': {
        const { file, ...placement } = attributesOf(element, ATTRIBUTES.picture);
        return { type, bytes: new Uint8Array(readPicture(file)), ...placement };
      }
      default:
        throw new Error(`<${type}> is none of text, table, rule, space and picture`);
    }
  });
}
