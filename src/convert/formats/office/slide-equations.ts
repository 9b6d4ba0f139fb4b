// LibreOffice draws an equation on a slide only where it has a shape to itself, and drops the others. Those are written
// on one line here, such as `(a+b)/2` (Office Math: ECMA-376, part 1, section 22.1). Matrices and accents lose their form.
import { escapeMarkup } from '../../../markup.ts';
import type { Preparation } from './preparation.ts';
import { applyEdits, childAt, contentOf, elementsOf, replace, type Element } from './xml-edits.ts';

function descendantsOf(element: Element): Element[] {
  return element.children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** As the content of an XML element. */
function onOneLine(xml: string, element: Element | undefined): string {
  if (!element) return '';
  const all = element.children.filter(({ name }) => !name.endsWith('Pr'));
  const joined = (separator: string): string => all.map((child) => onOneLine(xml, child)).join(separator);
  const sign = (name: string, usual: string): string =>
    escapeMarkup(childAt(element, `${element.name}Pr`, name)?.attributes.val ?? usual);
  const term = (name: string, before = ''): string => {
    const text = onOneLine(xml, childAt(element, name));
    if (text === '') return '';
    return before + (/^([\d.,]+|.)$/u.test(text) ? text : `(${text})`);
  };
  const scripts = (): string => term('sub', '_') + term('sup', '^');
  switch (element.name) {
    case 't':
      return contentOf(xml, element);
    case 'f':
      return `(${term('num')}/${term('den')})`;
    case 'sSub':
    case 'sSup':
    case 'sSubSup':
      return `${term('e')}${scripts()} `;
    case 'rad':
      return `${term('deg', ' ^')}√${term('e')} `;
    case 'nary':
      return `${sign('chr', '∫')}${scripts()}${term('e', ' ')}`;
    case 'd':
      return sign('begChr', '(') + joined(sign('sepChr', '|')) + sign('endChr', ')');
    case 'm':
    case 'eqArr':
    case 'oMathPara':
      return joined('; ');
    case 'oMath':
    case 'r':
    case 'e':
    case 'num':
    case 'den':
    case 'sub':
    case 'sup':
      return joined('');
    default:
      return joined(' ');
  }
}

function hasShapeToItself(xml: string, equation: Element): boolean {
  const body = equation.parent?.parent;
  if (body?.parent?.name !== 'sp') return false;
  const others = body.children.flatMap(({ children }) => children).filter((other) => other !== equation);
  const hasText = (other: Element): boolean =>
    descendantsOf(other).some((found) => found.name === 't' && contentOf(xml, found).trim() !== '');
  return !others.some(hasText);
}

export function withEquationsAsText(xml: string, place: string, preparation: Preparation): string {
  if (!xml.includes('oMath')) return xml;
  const equations = elementsOf(xml).filter(({ name, parent }) => name === 'm' && parent?.name === 'p');
  const dropped = equations.filter((equation) => !hasShapeToItself(xml, equation));
  if (dropped.length < equations.length) preparation.hasEquations = true;
  if (dropped.length > 0) preparation.omit('equationsAsText', place);
  const edits = dropped.map((equation) => {
    const a = equation.parent?.prefix ?? '';
    return replace(equation, `<${a}r><${a}t>${onOneLine(xml, equation)}</${a}t></${a}r>`);
  });
  return applyEdits(xml, edits);
}
