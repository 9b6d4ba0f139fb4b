// Reads and writes the XMP packet of a PDF (ISO 16684-1, section 7: XMP as RDF/XML).
// A property with a structure is carried along as XML, and not interpreted. A packet with a DOCTYPE is not read.
import { localName, readXmlTree, type XmlElement } from '../../../xml-tree.ts';
import { xmlElement, xmlText, type XmlNode } from '../../../xml-writer.ts';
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

interface Name {
  prefix: string;
  local: string;
  uri: string;
}

interface Attribute extends Name {
  value: string;
}

/** An element whose prefixes are resolved. Declarations of namespaces are not among its attributes. */
interface Element extends Name {
  attributes: Attribute[];
  children: Element[];
  text: string;
}

/** Gives the namespace of a prefix. */
type Scope = (prefix: string) => string | undefined;

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const XML = 'http://www.w3.org/XML/1998/namespace';
// Layout programs nest the whole XMP of each placed picture in their own.
const DEEPEST = 256;

function declarationOf(prefix: string): string {
  return prefix ? `xmlns:${prefix}` : 'xmlns';
}

function fullName({ prefix, local }: Name): string {
  return prefix ? `${prefix}:${local}` : local;
}

function resolve({ name, prefix, attributes, children, text }: XmlElement, outer: Scope): Element {
  const scope: Scope = (wanted) => attributes[declarationOf(wanted)] ?? outer(wanted);
  const uriOf = (wanted: string): string => {
    const uri = scope(wanted) ?? '';
    if (wanted && !uri) throw new Error(`The prefix "${wanted}" has no namespace.`);
    return uri;
  };
  const resolved = Object.entries(attributes)
    .filter(([key]) => key !== 'xmlns' && !key.startsWith('xmlns:'))
    .map(([key, value]): Attribute => {
      const own = key.slice(0, Math.max(0, key.indexOf(':')));
      return { prefix: own, local: localName(key), uri: own && uriOf(own), value };
    });
  return {
    prefix,
    local: name,
    uri: uriOf(prefix),
    attributes: resolved,
    children: children.map((child) => resolve(child, scope)),
    text,
  };
}

function descriptionsIn(element: Element): Element[] {
  const isRdf = element.uri === RDF && element.local === 'RDF';
  return element.children.flatMap((child) => (isRdf ? [child, ...descriptionsIn(child)] : descriptionsIn(child)));
}

/** Declares each namespace where it is first used, so that the element can move to another packet. */
function toNode(element: Element, declared: Map<string, string>): XmlNode {
  const { attributes, children, text } = element;
  const scope = new Map(declared);
  const written: Record<string, string> = {};
  for (const { prefix, uri } of [element, ...attributes.filter(({ prefix }) => prefix)]) {
    if (uri !== XML && scope.get(prefix) !== uri) written[declarationOf(prefix)] = uri;
    scope.set(prefix, uri);
  }
  for (const attribute of attributes) written[fullName(attribute)] = attribute.value;
  const content = children.length > 0 ? children.map((child) => toNode(child, scope)) : text;
  return xmlElement(fullName(element), content, written);
}

function isDefaultLanguage({ attributes }: Element): boolean {
  return attributes.some((attribute) => fullName(attribute) === 'xml:lang' && attribute.value === 'x-default');
}

function valueOf({ local, children, text }: Element): string {
  const [first] = children;
  if (!first) return text;
  if (local === 'Alt') return valueOf(children.find(isDefaultLanguage) ?? first);
  return children.map(valueOf).filter(Boolean).join('; ');
}

function propertiesOf(description: Element): XmpProperty[] {
  const fromAttributes = description.attributes
    .filter(({ prefix, uri }) => prefix && uri !== RDF && uri !== XML)
    .map(({ uri, prefix, local, value }) => ({ namespace: uri, prefix, name: local, value }));
  const fromElements = description.children.map((element): XmpProperty => {
    const prefix = element.prefix || 'ns';
    const property = { namespace: element.uri, prefix, name: element.local, value: valueOf(element) };
    if (element.children.length === 0 && element.attributes.length === 0) return property;
    const declared = new Map([['rdf', RDF]]).set(prefix, element.uri);
    return { ...property, xml: xmlText([toNode(element, declared)]) };
  });
  return [...fromAttributes, ...fromElements].filter(({ namespace }) => namespace);
}

/** Throws if the packet is not well-formed. Of a property that is stated twice, the later holds. */
export function parseXmp(packet: string): XmpProperty[] {
  const markup = packet.slice(packet.indexOf('<'), packet.lastIndexOf('>') + 1);
  // Some programs write more than one root, or text around it.
  const tree = readXmlTree(`<packet>${markup.replace(/<\?xml\s[^<>]*>/g, '')}</packet>`, DEEPEST);
  const root = resolve(tree, (prefix) => (prefix === 'xml' ? XML : undefined));
  const properties = descriptionsIn(root).flatMap(propertiesOf);
  return [...new Map(properties.map((property) => [`${property.namespace} ${property.name}`, property])).values()];
}

/** A packet with one description for each namespace, as PDF/A-1 validators expect. */
export function spellXmp(properties: XmpProperty[]): string {
  const groups = new Map<string, string>();
  for (const { namespace, prefix, name, value, xml } of properties) {
    const declaration = `xmlns:${prefix}="${escapeMarkup(namespace)}"`;
    const element = xml ?? xmlText([xmlElement(`${prefix}:${name}`, value)]);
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
