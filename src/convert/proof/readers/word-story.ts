// The text of one story of a DOCX (ECMA-376, part 1, 17): its body, a header, or its footnotes.
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage } from '../stored.ts';
import { Fields } from './fields.ts';
import { Paragraphs, type Presence } from './paragraphs.ts';
import { asSeen } from './symbol-fonts.ts';
import { applyProperty, type Look, type Styles } from './word-styles.ts';
import { isOn, type Attributes, type Opened, type XmlVisitor } from './xml.ts';

/** Former formatting, and the settings of content controls. */
const NO_TEXT = /^(\w+PrChange|sdtPr|sdtEndPr|fldData)$/;
const CHARACTERS = new Map([
  ['tab', '\t'],
  ['ptab', '\t'],
  ['br', '\n'],
  ['cr', '\n'],
  ['noBreakHyphen', '-'],
  ['footnoteRef', WORKED_OUT],
  ['endnoteRef', WORKED_OUT],
  ['pgNum', WORKED_OUT],
]);
/** Elements that a child can mark as optional or repeatable. */
const SCOPES = new Set(['tr', 'tc', 'drawing']);

export interface Section {
  hasTitlePage: boolean;
  /** Its headers and footers. */
  margins: { type: string; relationship: string }[];
}

/** What the stories of one document share. */
export interface WordDocument {
  styles: Styles;
  acceptChanges: boolean;
  /** The notes that printed text refers to, such as `footnote 2`. */
  notes: Set<string>;
}

export class WordStory implements XmlVisitor {
  readonly sections: Section[] = [];
  /** The relationships of files that are included whole. */
  readonly chunks: string[] = [];
  readonly #paragraphs: Paragraphs;
  readonly #fields: Fields;
  readonly #scopes: (() => void)[][] = [];
  #paragraphLook: Look = {};
  #look: Look = {};
  #inEquation = false;

  constructor(
    private readonly document: WordDocument,
    private readonly add: AddPassage,
  ) {
    this.#paragraphs = new Paragraphs(add);
    this.#fields = new Fields((text) => this.#write(text), add);
  }

  open(name: string, attributes: Attributes, parent: string): Opened {
    if (parent === 'rPr') return this.#format(name, attributes);
    if (parent === 'r') return this.#openInRun(name, attributes);
    if (parent === 'sectPr') return this.#describeSection(name, attributes);
    if (NO_TEXT.test(name) || (name === 'rPr' && parent !== 'r')) return 'skip';
    return SCOPES.has(name) ? this.#beginScope() : this.#openBlock(name, attributes, parent);
  }

  text(text: string, parent: string): void {
    if (parent === 'instrText' || parent === 'delInstrText') this.#fields.instruct(text);
    if (parent !== 't' && parent !== 'delText') return;
    // An equation's signs are drawn, or set in a font of their own.
    this.#write(this.#inEquation ? ` ${text.replace(/[^\p{L}\p{N}.,]/gu, ' ')} ` : asSeen(text, this.#look.font));
  }

  #write(text: string): void {
    if (!this.#look.hidden && this.#fields.showText) this.#paragraphs.write(text);
  }

  #format(name: string, attributes: Attributes): Opened {
    if (name === 'rStyle') Object.assign(this.#look, this.document.styles(attributes.val));
    else applyProperty(this.#look, name, attributes);
    return 'skip';
  }

  #describeSection(name: string, { val, type = 'default', relationship }: Attributes): Opened {
    const section = this.sections.at(-1);
    if (section && name === 'titlePg') section.hasTitlePage = isOn(val);
    if (relationship && /^(head|foot)erReference$/.test(name)) section?.margins.push({ type, relationship });
    return 'skip';
  }

  #openInRun(name: string, attributes: Attributes): Opened {
    const character = CHARACTERS.get(name);
    if (character) return this.#write(character);
    switch (name) {
      case 'sym':
        return this.#write(asSeen(String.fromCharCode(parseInt(attributes.char ?? '20', 16)), attributes.font));
      case 'fldChar':
        if (attributes.fldCharType === 'begin') this.#fields.begin();
        else if (attributes.fldCharType === 'separate') this.#fields.separate();
        else this.#fields.end();
        return;
      case 'footnoteReference':
      case 'endnoteReference':
        if (!this.#look.hidden) this.document.notes.add(`${name.replace('Reference', '')} ${attributes.id}`);
        return this.#write(WORKED_OUT);
      case 'drawing':
      case 'pict':
      case 'AlternateContent':
        return this.#look.hidden ? this.#paragraphs.aside('optional') : this.#beginScope();
    }
  }

  #openBlock(name: string, attributes: Attributes, parent: string): Opened {
    const { val, id, type = 'normal' } = attributes;
    switch (name) {
      case 'p':
        return this.#beginParagraph();
      case 'pStyle':
        this.#paragraphLook = this.document.styles(val);
        return;
      case 'r':
        this.#look = { ...this.#paragraphLook };
        return;
      case 'del':
      case 'moveFrom':
        if (this.document.acceptChanges && parent === 'trPr') this.#markScope('optional');
        return this.document.acceptChanges ? 'skip' : undefined;
      case 'fldSimple':
        this.#look = { ...this.#paragraphLook };
        this.#fields.begin();
        this.#fields.instruct(attributes.instr ?? '');
        this.#fields.separate();
        return (): void => this.#fields.end();
      case 'listEntry':
      case 'default':
      case 'textpath':
        // The choices of a form's field, and WordArt, which may be drawn as outlines.
        return this.add({ text: attributes.string ?? val ?? '', optional: true });
      case 'tblHeader':
        return isOn(val) ? this.#markScope('repeatable') : undefined;
      case 'vMerge':
      case 'hMerge':
        return val === 'restart' ? undefined : this.#markScope('optional');
      case 'docPr':
        return isOn(attributes.hidden ?? '0') ? this.#markScope('optional') : undefined;
      case 'Fallback':
      case 'rt':
        return this.#paragraphs.aside('optional');
      case 'oMath':
        this.add(UNKNOWN_TEXT);
        this.#inEquation = true;
        return (): void => {
          this.#inEquation = false;
        };
      case 'footnote':
      case 'endnote':
        if (type !== 'normal') return this.#paragraphs.mark('optional', 'repeatable');
        return this.document.notes.has(`${name} ${id}`) ? undefined : 'skip';
      case 'sectPr':
        this.sections.push({ hasTitlePage: false, margins: [] });
        return;
      case 'altChunk':
        this.chunks.push(attributes.relationship ?? '');
    }
  }

  #beginParagraph(): () => void {
    const [outerParagraph, outerRun] = [this.#paragraphLook, this.#look];
    this.#paragraphLook = {};
    const end = this.#paragraphs.begin();
    return (): void => {
      end();
      [this.#paragraphLook, this.#look] = [outerParagraph, outerRun];
    };
  }

  #beginScope(): () => void {
    this.#scopes.push([]);
    return (): void => this.#scopes.pop()?.forEach((end) => end());
  }

  #markScope(presence: Presence): void {
    this.#scopes.at(-1)?.push(this.#paragraphs.mark(presence));
  }
}
