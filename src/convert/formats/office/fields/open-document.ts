// Turns the fields of OpenDocument into the text that is stored for them (OpenDocument 1.3, part 3, section 7).
// Left alone are those that differ from page to page, and those that set variables, on which hidden text may depend.
import type { Preparation } from '../preparation.ts';
import { applyEdits, elementsOf, replace, unwrap, type Edit, type Element } from '../xml-edits.ts';

const OF_THE_MOMENT = ['date', 'time', 'file-name'];
const FIELDS = [
  ...OF_THE_MOMENT,
  ...['conditional-text', 'expression', 'table-formula', 'variable-get', 'user-field-get', 'sequence', 'drop-down'],
  ...['(bookmark|reference|sequence|note)-ref', 'database-display', 'template-name', 'user-defined'],
  ...['(creation|modification|print)-(date|time)', 'editing-(cycles|duration)', 'printed-by', '(initial-)?creator'],
  ...['author-(name|initials)', 'sender-[a-z-]+', 'title', 'subject', 'keywords', 'description'],
  '(paragraph|word|character|table|image|object)-count',
].join('|');
const HAS_FIELDS = new RegExp(`<text:(${FIELDS})[\\s/>]|\\stable:formula=`);
const IS_FIELD = new RegExp(`^text:(${FIELDS})$`);

function editsOf(xml: string, element: Element, preparation: Preparation): Edit[] {
  const { prefix, name, attributes, start, contentStart, contentEnd } = element;
  if (name === 'table-cell' && attributes.formula && attributes['value-type']) {
    const tag = xml.slice(start, contentStart).replace(/\stable:formula=("[^"]*"|'[^']*')/, '');
    return [{ start, end: contentStart, text: tag }];
  }
  if (!IS_FIELD.test(prefix + name) || attributes['reference-format'] === 'page') return [];
  if (contentStart < contentEnd) {
    // A drop-down lists its choices before its text.
    return [...unwrap(element), ...element.children.filter((child) => child.name === 'label').map((at) => replace(at))];
  }
  if (!OF_THE_MOMENT.includes(name) || attributes.fixed === 'true') return [];
  preparation.omit('emptyFields', name);
  return [replace(element)];
}

export function withStoredOpenDocumentFields(xml: string, preparation: Preparation): string {
  if (!HAS_FIELDS.test(xml)) return xml;
  const edits = elementsOf(xml).flatMap((element) => editsOf(xml, element, preparation));
  return applyEdits(xml, edits);
}
