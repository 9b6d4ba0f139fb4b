// The text of OpenDocument texts, presentations and drawings (OpenDocument 1.3, part 3), packed or flat.
import { createReadStream } from 'node:fs';
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage, type Source } from '../stored.ts';
import { withPackage } from './package.ts';
import { Paragraphs } from './paragraphs.ts';
import { asSeen } from './symbol-fonts.ts';
import { walkXml, type Attributes, type Opened, type XmlVisitor } from './xml.ts';

/** Comments, speaker notes, descriptions of pictures, the templates of indexes, and data. */
const NOT_PRINTED = /^(annotation|notes|change-info|desc|[\w-]+-source|binary-data|script|handout-master)$/;
const WORKS_OUT = /^(page-number|page-count|page-variable-get|note-citation|number)$/;
/** Whether these show depends on a condition, or on the cells around them. */
const MAY_BE_HIDDEN = /^(hidden-text|covered-table-cell|ruby-text|placeholder|page-continuation)$/;
const DRAWS_TEXT = /^(object|object-ole|control|date-time|page-name)$/;
const BITMAP = /\.(png|jpe?g|gif|bmp|tiff?|webp)$|^image\/(png|jpeg|gif)$/i;
const SPACES = new Set(['s', 'tab', 'line-break']);

interface Style {
  parent?: string;
  hidden?: boolean;
  font?: string;
}

class OpenDocumentText implements XmlVisitor {
  readonly #paragraphs: Paragraphs;
  readonly #styles = new Map<string | undefined, Style>();
  readonly #unprintedLayers = new Set<string | undefined>();
  #style: Style = {};
  #font: string | undefined;
  /** What ends the open paragraph's being optional. */
  #afterParagraph: (() => void)[] = [];

  constructor(
    private readonly acceptChanges: boolean,
    private readonly add: AddPassage,
  ) {
    this.#paragraphs = new Paragraphs(add);
  }

  open(name: string, attributes: Attributes, parent: string): Opened {
    const paragraphs = this.#paragraphs;
    this.#learnStyles(name, attributes, parent);
    const isDescription = name === 'title' && !['p', 'h', 'span'].includes(parent);
    if (NOT_PRINTED.test(name) || isDescription || attributes.placeholder === 'true') return 'skip';
    if (name === 'tracked-changes' && this.acceptChanges) return 'skip';
    if (SPACES.has(name)) return paragraphs.write(' ');
    if (WORKS_OUT.test(name) || attributes['reference-format'] === 'page') {
      paragraphs.write(WORKED_OUT);
      return 'skip';
    }
    if (DRAWS_TEXT.test(name)) {
      this.add(UNKNOWN_TEXT);
      return 'skip';
    }
    if (name === 'image' && !BITMAP.test(attributes.href ?? attributes['mime-type'] ?? '')) this.add(UNKNOWN_TEXT);
    if (name === 'master-styles' || /^(header|footer|date-time)-decl$/.test(name)) {
      return paragraphs.aside('optional', 'repeatable');
    }
    if (name === 'table-header-rows') return paragraphs.mark('repeatable');
    if (name === 'hidden-paragraph') this.#afterParagraph.push(paragraphs.mark('optional'));
    const style = this.#resolve(attributes['style-name']);
    if (style.hidden || MAY_BE_HIDDEN.test(name) || this.#isUnprinted(attributes)) return paragraphs.aside('optional');
    if (name === 'p' || name === 'h') return this.#beginParagraph(style);
    if (name !== 'span') return;
    const outerFont = this.#font;
    this.#font = style.font ?? outerFont;
    return (): void => {
      this.#font = outerFont;
    };
  }

  text(text: string, parent: string): void {
    if (!['frame', 'note', 'note-body', 'text-box'].includes(parent)) this.#paragraphs.write(asSeen(text, this.#font));
  }

  #beginParagraph({ font }: Style): () => void {
    const [outerFont, outerEndings] = [this.#font, this.#afterParagraph];
    [this.#font, this.#afterParagraph] = [font, []];
    const end = this.#paragraphs.begin();
    return (): void => {
      end();
      for (const ending of this.#afterParagraph) ending();
      [this.#font, this.#afterParagraph] = [outerFont, outerEndings];
    };
  }

  #isUnprinted({ display = '', layer }: Attributes): boolean {
    return ['none', 'condition', 'screen'].includes(display) || this.#unprintedLayers.has(layer);
  }

  #learnStyles(name: string, attributes: Attributes, parent: string): void {
    if (name === 'style') {
      this.#style = { parent: attributes['parent-style-name'] };
      this.#styles.set(attributes.name ?? '', this.#style);
    } else if (parent === 'style') {
      const { display, visibility, 'print-content': printed, 'font-name': font } = attributes;
      if (display) this.#style.hidden = display !== 'true';
      if (visibility === 'hidden' || printed === 'false') this.#style.hidden = true;
      // A second font of the same name gets a number.
      if (font) this.#style.font = font.replace(/\d+$/, '');
    } else if (name === 'layer' && this.#isUnprinted(attributes)) {
      this.#unprintedLayers.add(attributes.name ?? '');
    } else if (name.endsWith('level-style-number') || name === 'outline-level-style') {
      const text = `${attributes['num-prefix'] ?? ''} ${attributes['num-suffix'] ?? ''}`;
      this.add({ text, optional: true, repeatable: true });
    }
  }

  /** With what it inherits. Styles may inherit in a circle, so the depth is bounded. */
  #resolve(name: string | undefined, depth = 20): Style {
    const style = depth > 0 ? this.#styles.get(name) : undefined;
    return style ? { ...this.#resolve(style.parent, depth - 1), ...style } : {};
  }
}

export function read({ path, part, options }: Source, add: AddPassage): Promise<void> {
  const text = new OpenDocumentText(options.trackedChanges === 'accept', add);
  if (part.mediaType.includes('-flat')) return walkXml(createReadStream(path), text);
  return withPackage(path, async (contents) => {
    await contents.walk('styles.xml', text);
    await contents.walk('content.xml', text);
  });
}
