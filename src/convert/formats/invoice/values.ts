// The values of an invoice's XML. Each that the layout takes is marked, so that all others can be listed.
import type { XmlElement } from '../../../xml-tree.ts';

/** These follow their value with no name: `1840.00 EUR`. */
const UNITS = ['currencyID', 'unitCode'];
const NO_VALUE = /^(xmlns(:|$)|[\w.-]+:(schemaLocation|noNamespaceSchemaLocation)$)/;

function attributesOf({ attributes }: XmlElement): [name: string, value: string][] {
  return Object.entries(attributes).filter(([name]) => !NO_VALUE.test(name));
}

/** As it is stated, with its attributes. Only CII's way to write a day is changed, into that of UBL. */
function spell(element: XmlElement): string {
  const text = element.text.trim();
  const day = element.attributes.format === '102' ? /^(\d{4})(\d\d)(\d\d)$/.exec(text) : null;
  const pieces = [day ? day.slice(1).join('-') : text];
  for (const [name, value] of attributesOf(element)) {
    if (UNITS.includes(name)) pieces.push(value);
    else if (!(day && name === 'format')) pieces.push(`(${name} ${value})`);
  }
  return pieces.join(' ').trim();
}

export class Values {
  constructor(
    readonly element: XmlElement,
    private readonly taken: Set<XmlElement> = new Set(),
  ) {}

  /** The elements at a path of names, such as `Party/PartyName`. Several paths are joined with `|`. */
  all(paths: string): Values[] {
    return paths.split('|').flatMap((path) => {
      let found = [this.element];
      for (const name of path.split('/'))
        found = found.flatMap(({ children }) => children.filter((child) => child.name === name));
      return found.map((element) => new Values(element, this.taken));
    });
  }

  /** Every element of that name, at any depth. */
  below(name: string): Values[] {
    return this.element.children.flatMap((child) => {
      const values = new Values(child, this.taken);
      return child.name === name ? [values] : values.below(name);
    });
  }

  /** The values at the paths. The caller must print them. */
  take(paths: string, between: string = '\n'): string {
    const found = this.all(paths);
    for (const values of found) values.markTaken();
    return found
      .map(({ element }) => spell(element))
      .filter(Boolean)
      .join(between);
  }

  markTaken(): void {
    this.taken.add(this.element);
  }

  /** All that was not taken, each with the names that lead to it. One of several is numbered. */
  rest(path: string[] = []): [place: string, value: string][] {
    const { children } = this.element;
    const own = this.taken.has(this.element) ? '' : spell(this.element);
    const counts = new Map<string, number>();
    for (const { name } of children) counts.set(name, (counts.get(name) ?? 0) + 1);
    const seen = new Map<string, number>();
    const inner = children.flatMap((child) => {
      const number = (seen.get(child.name) ?? 0) + 1;
      seen.set(child.name, number);
      const name = counts.get(child.name) === 1 ? child.name : `${child.name} ${number}`;
      return new Values(child, this.taken).rest([...path, name]);
    });
    return own ? [[path.join(' › ') || this.element.name, own], ...inner] : inner;
  }
}
