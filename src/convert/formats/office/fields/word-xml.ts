// Turns the fields and content controls of WordprocessingML into the text that is stored for them (ECMA-376, part 1,
// sections 17.16 and 17.5.2). Word 2003 XML spells fields alike.
import { escapeMarkup } from '../../../../markup.ts';
import type { Preparation } from '../preparation.ts';
import { applyEdits, childAt, contentOf, elementsOf, replace, unwrap, type Edit, type Element } from '../xml-edits.ts';
import { treatmentOf, wordsOf } from './codes.ts';

const HAS_FIELDS = /[<:](fldChar|fldSimple|sdt)[\s>]/;
const PLAIN_REFERENCE = /^\s*REF\s+(\S+)\s+\\h\s*(\\\*\s*MERGEFORMAT\s*)?$/i;
const MORE_THAN_TEXT = /:(p|del|moveFrom|tab|br|sym|noBreakHyphen|vanish|drawing|pict|object|oMath|\w+Reference)[\s/>]/;
/** Each has a text of its own, which no field outside it reaches into. */
const STORIES = ['txbxContent', 'footnote', 'endnote', 'comment', 'hdr', 'ftr'];

/** A field that is spread over runs: a mark, its code, a mark, its result, and a mark. */
interface Field {
  begin: Element;
  separate?: Element;
  end?: Element;
  code: string;
  /** What the runs between `begin` and `separate` hold, nested fields included. */
  codeElements: Element[];
}

function storyOf(element: Element): Element | undefined {
  let story = element.parent;
  while (story && !STORIES.includes(story.name)) story = story.parent;
  return story;
}

function findFields(xml: string, elements: Element[]): Field[] {
  const fields: Field[] = [];
  const openByStory = new Map<Element | undefined, Field[]>();
  for (const element of elements) {
    if (element.parent?.name !== 'r' || element.name === 'rPr') continue;
    const story = storyOf(element);
    const open = openByStory.get(story) ?? [];
    openByStory.set(story, open);
    const field = open.at(-1);
    const mark = element.attributes.fldCharType;
    if (mark === 'begin') {
      open.push({ begin: element, code: '', codeElements: [] });
    } else if (field && mark === 'separate') {
      field.separate = element;
    } else if (field && mark === 'end') {
      open.pop();
      fields.push({ ...field, end: element });
    } else if (field && !field.separate && /instrText$/i.test(element.name)) {
      field.code += contentOf(xml, element);
    }
    for (const outer of open) {
      if (!outer.separate && outer.begin !== element) outer.codeElements.push(element);
    }
  }
  return fields;
}

/** The code of an IF field may hold whole paragraphs, whose ends are no part of the text either. */
function joinParagraphs(xml: string, first: Element, last: Element): Edit[] {
  const [from, to] = [first.parent?.parent, last.parent?.parent];
  const areSiblings = from !== to && from?.name === 'p' && to?.name === 'p' && from.parent === to.parent;
  if (!areSiblings || xml.slice(first.start, last.end).includes('sectPr')) return [];
  return [{ start: first.start, end: last.end }];
}

/** A drop-down of the older kind stores only the number of its choice. */
function chosenEntry({ begin }: Field): string | undefined {
  const list = childAt(begin, 'ffData', 'ddList');
  if (!list) return undefined;
  const choice = childAt(list, 'result') ?? childAt(list, 'default');
  const entries = list.children.filter(({ name }) => name === 'listEntry');
  return entries[Number(choice?.attributes.val ?? 0)]?.attributes.val;
}

/** Where each bookmark lies, by its name. */
function findTargets(elements: Element[]): Map<string, Edit> {
  const starts = new Map<string | undefined, Element>();
  const targets = new Map<string, Edit>();
  for (const element of elements) {
    if (element.name === 'bookmarkStart') starts.set(element.attributes.id, element);
    const start = element.name === 'bookmarkEnd' ? starts.get(element.attributes.id) : undefined;
    if (start?.attributes.name) targets.set(start.attributes.name, { start: start.end, end: element.start });
  }
  return targets;
}

function textOf(runs: string): string {
  return [...runs.matchAll(/<(?:\w+:)?t(?:\s[^<>]*)?>([^<]*)/g)].map(([, text]) => text).join('');
}

class FieldEditor {
  readonly #xml: string;
  readonly #targets: Map<string, Edit>;
  /** The names of those in all parts of the document. */
  readonly #bookmarks: Set<string>;
  readonly #preparation: Preparation;

  constructor(xml: string, elements: Element[], bookmarks: Set<string>, preparation: Preparation) {
    this.#xml = xml;
    this.#targets = findTargets(elements);
    this.#bookmarks = bookmarks;
    this.#preparation = preparation;
  }

  #isReplaced(code: string, hasResult: boolean): boolean {
    const [name, bookmark = ''] = wordsOf(code);
    // LibreOffice prints an error for the page of a bookmark that is gone.
    if (name === 'PAGEREF') return hasResult && !this.#bookmarks.has(bookmark);
    const treatment = treatmentOf(code, hasResult);
    if (treatment === 'blank') this.#preparation.omit('emptyFields', name);
    return treatment !== 'leftAlone';
  }

  /** Only a cross-reference that stays a field can be clicked, so it stays one where that prints the same. */
  #isCurrentReference(code: string, result: string): boolean {
    const bookmark = PLAIN_REFERENCE.exec(code)?.[1];
    const target = this.#targets.get(bookmark ?? '');
    if (!target) return false;
    const marked = this.#xml.slice(target.start, target.end);
    return !MORE_THAN_TEXT.test(marked) && textOf(result) !== '' && textOf(marked) === textOf(result);
  }

  ofField(field: Field): Edit[] {
    const { begin, separate, end = begin, code, codeElements } = field;
    const removals = [...codeElements, separate ?? end, end].map((element) => replace(element));
    const chosen = chosenEntry(field);
    const result = separate ? this.#xml.slice(separate.end, end.start) : '';
    if (chosen !== undefined) {
      const text = `<${begin.prefix}t xml:space="preserve">${escapeMarkup(chosen)}</${begin.prefix}t>`;
      return [replace(begin, textOf(result) === '' ? text : ''), ...removals];
    }
    if (this.#isCurrentReference(code, result) || !this.#isReplaced(code, separate !== undefined)) return [];
    return [replace(begin), ...removals, ...joinParagraphs(this.#xml, begin, separate ?? end)];
  }

  ofSimpleField(field: Element): Edit[] {
    if (!this.#isReplaced(field.attributes.instr ?? '', field.children.length > 0)) return [];
    const data = childAt(field, 'fldData');
    return [...unwrap(field), ...(data ? [replace(data)] : [])];
  }

  ofControl(control: Element): Edit[] {
    const content = childAt(control, 'sdtContent');
    if (!content) return [];
    // Programs that fill in a form often store a value only in the data that the control is bound to.
    const isBound = childAt(control, 'sdtPr', 'dataBinding') !== undefined;
    if (isBound && textOf(contentOf(this.#xml, content)) === '') return [];
    return unwrap(control, content);
  }
}

export function bookmarksOf(xml: string): string[] {
  return [...xml.matchAll(/<\w+:(?:bookmarkStart|annotation)\s[^<>]*?:name="([^"]*)"/g)].map(([, name = '']) => name);
}

export function withStoredWordFields(xml: string, bookmarks: Set<string>, preparation: Preparation): string {
  if (!HAS_FIELDS.test(xml)) return xml;
  const elements = elementsOf(xml);
  const editor = new FieldEditor(xml, elements, bookmarks, preparation);
  return applyEdits(xml, [
    // Outer fields first, so that their removal of a nested field's mark wins.
    ...findFields(xml, elements)
      .reverse()
      .flatMap((field) => editor.ofField(field)),
    ...elements.filter(({ name }) => name === 'fldSimple').flatMap((field) => editor.ofSimpleField(field)),
    ...elements.filter(({ name }) => name === 'sdt').flatMap((control) => editor.ofControl(control)),
  ]);
}
