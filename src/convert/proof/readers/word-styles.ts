// What Word's styles (ECMA-376, part 1, 17.7) say about whether text is seen, and as which signs.
import type { Package } from './package.ts';
import { isOn, type Attributes, type Opened } from './xml.ts';

export interface Look {
  hidden?: boolean;
  font?: string;
}

/** The look that a style gives, with what it inherits. */
export type Styles = (id: string | undefined) => Look;

// Styles may be based on each other in a circle.
const MOST_ANCESTORS = 20;

/** Takes in one element of a run's properties. */
export function applyProperty(look: Look, name: string, { val, ascii, hAnsi }: Attributes): void {
  if (name === 'vanish') look.hidden = isOn(val);
  if (name === 'rFonts' && (ascii ?? hAnsi)) look.font = ascii ?? hAnsi;
}

export async function readStyles(contents: Package, entry: string | undefined): Promise<Styles> {
  if (!entry || !(await contents.mentions(entry, /vanish|"Symbol|dings/))) return () => ({});
  const styles = new Map<string | undefined, { look: Look; basedOn?: string }>();
  let style: { look: Look; basedOn?: string } = { look: {} };
  await contents.walk(entry, {
    open(name, attributes): Opened {
      if (['latentStyles', 'tblStylePr', 'rPrChange'].includes(name)) return 'skip';
      if (name === 'style') styles.set(attributes.styleId ?? '', (style = { look: {} }));
      else if (name === 'basedOn') style.basedOn = attributes.val;
      else applyProperty(style.look, name, attributes);
    },
  });
  const lookOf = (id: string | undefined, depth: number): Look => {
    const found = depth < MOST_ANCESTORS ? styles.get(id) : undefined;
    return found ? { ...lookOf(found.basedOn, depth + 1), ...found.look } : {};
  };
  return (id) => lookOf(id, 0);
}
