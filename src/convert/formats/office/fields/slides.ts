// Turns the date and file fields of slides into the text that is stored for them (ECMA-376, part 1, section 21.1.2.2.4).
import { applyEdits, childAt, contentOf, elementsOf, replace } from '../xml-edits.ts';

const HAS_FIELDS = /\stype=["'](datetime|file|author)/;
const TYPES = /^(datetime|file|author)/;

export function withStoredSlideFields(xml: string): string {
  if (!HAS_FIELDS.test(xml)) return xml;
  const fields = elementsOf(xml).filter(({ name, attributes }) => name === 'fld' && TYPES.test(attributes.type ?? ''));
  const edits = fields.map((field) => {
    const { prefix } = field;
    const [format, text] = [childAt(field, 'rPr'), childAt(field, 't')];
    const run = [
      format ? xml.slice(format.start, format.end) : '',
      `<${prefix}t>${text ? contentOf(xml, text) : ''}</${prefix}t>`,
    ];
    return replace(field, `<${prefix}r>${run.join('')}</${prefix}r>`);
  });
  return applyEdits(xml, edits);
}
