// The text of DrawingML (ECMA-376, part 1, 21.1), in which slides and SmartArt are written.
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage } from '../stored.ts';
import { entriesOf, type Package, type Relationship } from './package.ts';
import { Paragraphs } from './paragraphs.ts';
import { asSeen } from './symbol-fonts.ts';
import { isOn, type Attributes, type Opened, type XmlVisitor } from './xml.ts';

const DRAWS_TEXT = /\.(emf|wmf|emz|wmz|svg|eps|pdf|pct|pict)$|\/(charts|embeddings|activex)\//;
const SHAPES = new Set(['sp', 'grpSp', 'graphicFrame', 'cxnSp']);

export class DrawingText implements XmlVisitor {
  /** Whether it is a slide that is not shown. */
  hidden = false;
  readonly #paragraphs: Paragraphs;
  /** For each open shape, what ends its being optional. */
  readonly #shapes: (() => void)[][] = [];
  #fonts: { latin?: string; sym?: string } = {};

  constructor(add: AddPassage) {
    this.#paragraphs = new Paragraphs(add);
  }

  open(name: string, attributes: Attributes, parent: string): Opened {
    const paragraphs = this.#paragraphs;
    if (SHAPES.has(name)) {
      this.#shapes.push([]);
      return (): void => this.#shapes.pop()?.forEach((end) => end());
    }
    switch (name) {
      case 'sld':
        this.hidden = !isOn(attributes.show);
        return this.hidden ? 'skip' : undefined;
      case 'cNvPr':
        if (parent !== 'nvPicPr' && isOn(attributes.hidden ?? '0')) this.#makeShapeOptional();
        return;
      case 'prstTxWarp':
        // Bent text is drawn as outlines.
        if (attributes.prst !== 'textNoShape') this.#makeShapeOptional();
        return;
      case 'AlternateContent':
        return paragraphs.aside('optional');
      case 'tc':
        return isOn(attributes.hMerge ?? attributes.vMerge ?? '0') ? paragraphs.mark('optional') : undefined;
      case 'p':
        return paragraphs.begin();
      case 'r':
      case 'fld':
        this.#fonts = {};
        if (attributes.type !== 'slidenum') return;
        paragraphs.write(WORKED_OUT);
        return 'skip';
      case 'latin':
      case 'sym':
        this.#fonts[name] = attributes.typeface;
        return;
      case 'br':
        return paragraphs.write('\n');
    }
  }

  text(text: string, parent: string): void {
    if (parent !== 't') return;
    const { latin, sym } = this.#fonts;
    const withSigns = text.replace(/[\uf020-\uf0ff]/g, (sign) => asSeen(sign, sym));
    this.#paragraphs.write(asSeen(withSigns.replace(/_x00[01][\dA-F]_/g, ' '), latin));
  }

  #makeShapeOptional(): void {
    this.#shapes.at(-1)?.push(this.#paragraphs.mark('optional'));
  }
}

/** SmartArt stores its text twice: as data, of which a layout may show only some, and as it was last drawn. */
export async function readSmartArt(
  contents: Package,
  relationships: Map<string, Relationship>,
  add: AddPassage,
): Promise<void> {
  for (const entry of entriesOf(relationships, 'diagramDrawing')) await contents.walk(entry, new DrawingText(add));
  for (const entry of entriesOf(relationships, 'diagramData')) {
    await contents.walk(entry, new DrawingText((passage) => add({ ...passage, optional: true })));
  }
}

/** Charts, embedded objects and vector pictures bring text that no reader here knows. */
export function allowDrawnText(contents: Package, add: AddPassage): void {
  if (contents.names.some((name) => DRAWS_TEXT.test(name) && !name.startsWith('docprops/'))) add(UNKNOWN_TEXT);
}
