import sax, { type QualifiedTag } from 'sax';
import { escapeMarkup } from '../../../markup.ts';

export interface XmpProperty {
  namespace: string;
  prefix: string;
  name: string;
  /** Its text; for a list, the items joined with "; ". */
  value: string;
  /** For more than plain text: the whole element, written in place of `value`. It may use `rdf` and its own prefix. */
  xml?: string;
}

interface Element {
  tag: QualifiedTag;
  children: Element[];
  text: string;
}

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const XML = 'http://www.w3.org/XML/1998/namespace';
const XMLNS = 'http://www.w3.org/2000/xmlns/';

function descriptionsIn(packet: string): Element[] {
  const parser = sax.parser(true, { xmlns: true });
  const open: Element[] = [];
  const descriptions: Element[] = [];
  parser.onerror = (error): never => {
    throw error;
  };
  parser.onopentag = (tag): void => {
    const [parent, element] = [open.at(-1), { tag: tag as QualifiedTag, children: [], text: '' }];
    if (parent?.tag.uri === RDF && parent.tag.local === 'RDF') descriptions.push(element);
    parent?.children.push(element);
    open.push(element);
  };
  parser.onclosetag = (): void => void open.pop();
  parser.ontext = parser.oncdata = (text): void => {
    const element = open.at(-1);
    if (element) element.text += text;
  };
  parser.write(packet.slice(packet.indexOf('<'), packet.lastIndexOf('>') + 1)).close();
  return descriptions;
}

function attributesOf({ tag }: Element): sax.QualifiedAttribute[] {
  return Object.values(tag.attributes).filter(({ uri }) => uri !== XMLNS);
}

/** Declares each namespace where it is first used, so that the element can move to another packet. */
function spell(element: Element, declared: Map<string, string>): string {
  const { tag, children, text } = element;
  const attributes = attributesOf(element);
  const scope = new Map(declared);
  let head = tag.name;
  for (const { prefix, uri } of [tag, ...attributes.filter(({ prefix }) => prefix)]) {
    if (uri !== XML && scope.get(prefix) !== uri) head += ` xmlns${prefix && ':'}${prefix}="${escapeMarkup(uri)}"`;
    scope.set(prefix, uri);
  }
  for (const { name, value } of attributes) head += ` ${name}="${escapeMarkup(value)}"`;
  const content = children.length > 0 ? children.map((child) => spell(child, scope)).join('') : escapeMarkup(text);
  return `<${head}>${content}</${tag.name}>`;
}

function valueOf({ tag, children, text }: Element): string {
  if (children.length === 0) return text;
  const isDefault = (item: Element): boolean => item.tag.attributes['xml:lang']?.value === 'x-default';
  const shown = tag.local === 'Alt' ? [children.find(isDefault) ?? children[0] ?? []].flat() : children;
  return shown.map(valueOf).filter(Boolean).join('; ');
}

function propertiesOf(description: Element): XmpProperty[] {
  const short = attributesOf(description)
    .filter(({ prefix, uri }) => prefix && uri !== RDF && uri !== XML)
    .map(({ uri, prefix, local, value }) => ({ namespace: uri, prefix, name: local, value }));
  const long = description.children.map((element): XmpProperty => {
    const { uri, local } = element.tag;
    const prefix = element.tag.prefix || 'ns';
    const property = { namespace: uri, prefix, name: local, value: valueOf(element) };
    if (element.children.length + attributesOf(element).length === 0) return property;
    return { ...property, xml: spell(element, new Map([['rdf', RDF]]).set(prefix, uri)) };
  });
  return [...short, ...long].filter(({ namespace }) => namespace);
}

/** Throws if the packet is not well-formed. Of a property that is stated twice, the later holds. */
export function parseXmp(packet: string): XmpProperty[] {
  const properties = descriptionsIn(packet).flatMap(propertiesOf);
  return [...new Map(properties.map((property) => [`${property.namespace} ${property.name}`, property])).values()];
}

/** A packet with one description for each namespace, as PDF/A-1 validators expect. */
export function spellXmp(properties: XmpProperty[]): string {
  const groups = new Map<string, string>();
  for (const { namespace, prefix, name, value, xml } of properties) {
    const declaration = `xmlns:${prefix}="${escapeMarkup(namespace)}"`;
    const element = xml ?? `<${prefix}:${name}>${escapeMarkup(value)}</${prefix}:${name}>`;
    groups.set(declaration, `${groups.get(declaration) ?? ''}${element}\n`);
  }
  return [
    '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>',
    `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="${RDF}">`,
    ...[...groups].map(
      ([declaration, body]) => `<rdf:Description rdf:about="" ${declaration}>\n${body}</rdf:Description>`,
    ),
    '</rdf:RDF></x:xmpmeta>',
    '<?xpacket end="w"?>',
  ].join('\n');
}
