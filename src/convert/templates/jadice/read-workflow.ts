// Reads the XML of a jadice server job template (jadice server 5.0 manual, chapter 7.3): `job` with `properties`,
// `nodes` and `connections`. Its schema is not public. A map is taken as XStream writes one, or with `key` attributes.
// Left out, and refused: limits, lists and nested beans.
import type { XmlElement } from '../../../xml-tree.ts';
import { suggest } from '../../steps/nearest.ts';
import { chainOf, type Connection } from './chain.ts';
import { JOB_PROPERTIES, NODE_CLASSES, PACKAGE, type Property } from './nodes.ts';
import { nameOf, refusalOf, settingsOf } from './wishes.ts';
import { fillIn, variablesIn, type Workflow, type WorkflowNode } from './workflow.ts';
import { XmlPlaces } from './xml-places.ts';

interface Shape {
  attributes: string[];
  children: string[];
}

const SHAPES: Record<string, Shape> = {
  job: { attributes: ['type'], children: ['properties', 'nodes', 'connections'] },
  properties: { attributes: [], children: ['property'] },
  nodes: { attributes: [], children: ['node'] },
  node: { attributes: ['class', 'id'], children: ['property'] },
  property: { attributes: ['name'], children: ['entry'] },
  entry: { attributes: ['key', 'value'], children: ['string', 'boolean'] },
  connections: { attributes: [], children: ['connect'] },
  connect: { attributes: ['from', 'to'], children: [] },
};
const BARE: Shape = { attributes: [], children: [] };
const HOLDS_TEXT = ['property', 'entry', 'string', 'boolean'];
const ABOUT_THE_XML = /^(xmlns$|xmlns:|xml:|\w+:(noNamespaceS|s)chemaLocation$)/;

interface Written {
  name: string;
  text: string;
  element: XmlElement;
}

function childrenNamed(parents: XmlElement[], name: string): XmlElement[] {
  return parents.flatMap(({ children }) => children.filter((child) => child.name === name));
}

class WorkflowReader {
  /** The element that each node and connection was read from. */
  readonly #elements = new Map<object | undefined, XmlElement>();
  /** The properties of each node, and under `undefined` those of the job. */
  readonly #written = new Map<WorkflowNode | undefined, Written[]>();

  constructor(private readonly xml: XmlPlaces) {}

  read(reserved: (workflow: Workflow) => string[]): Workflow {
    const { root } = this.xml;
    if (root.name !== 'job') {
      this.xml.refuse(root, `An XML file among the templates must have the root <job>, not <${root.name}>.`);
      this.xml.throwFaults();
    }
    this.#checkShape(root);
    const section = (name: string, item: string): XmlElement[] => childrenNamed(childrenNamed([root], name), item);
    const properties = this.#properties(section('properties', 'property'), JOB_PROPERTIES, undefined);
    const nodes = this.#nodes(section('nodes', 'node'));
    const connections = section('connections', 'connect').map((element) => this.#connection(element));
    const chain = chainOf(nodes, connections, (culprit, message) =>
      this.xml.refuse(this.#elements.get(culprit) ?? root, message),
    );
    const workflow = { type: root.attributes.type?.trim() ?? '', properties, nodes: chain };
    this.#checkValues(workflow, reserved(workflow));
    this.xml.throwFaults();
    return workflow;
  }

  #checkShape(element: XmlElement): void {
    const { attributes, children } = SHAPES[element.name] ?? BARE;
    const tag = `<${element.name}>`;
    for (const name of Object.keys(element.attributes)) {
      if (attributes.includes(name) || ABOUT_THE_XML.test(name)) continue;
      this.xml.refuse(element, `${tag} has no attribute "${name}". ${suggest(name, attributes)}`);
    }
    const mayHoldText = HOLDS_TEXT.includes(element.name) && element.children.length === 0;
    if (!mayHoldText && element.text.trim() !== '') this.xml.refuse(element, `${tag} cannot hold text here.`);
    for (const child of element.children) {
      if (children.includes(child.name)) this.#checkShape(child);
      else this.xml.refuse(child, `docgate serves no <${child.name}> in ${tag}. ${suggest(child.name, children)}`);
    }
  }

  #attribute(element: XmlElement, name: string): string {
    const value = element.attributes[name]?.trim() ?? '';
    if (value === '') this.xml.refuse(element, `<${element.name}> needs the attribute "${name}".`);
    return value;
  }

  #connection(element: XmlElement): Connection {
    const connection = { from: this.#attribute(element, 'from'), to: this.#attribute(element, 'to') };
    this.#elements.set(connection, element);
    return connection;
  }

  #nodes(elements: XmlElement[]): WorkflowNode[] {
    const nodes: WorkflowNode[] = [];
    for (const element of elements) {
      const node = { class: this.#attribute(element, 'class'), id: this.#attribute(element, 'id'), properties: {} };
      this.#elements.set(node, element);
      if (nodes.some(({ id }) => id === node.id)) this.xml.refuse(element, `The id "${node.id}" is taken.`);
      else nodes.push(node);
      const known = NODE_CLASSES.get(node.class)?.properties;
      if (known) node.properties = this.#properties(childrenNamed([element], 'property'), known, node);
      else if (node.class !== '') this.xml.refuse(element, unknownClass(node));
      for (const [name, { required }] of known ?? []) {
        if (required && !(name in node.properties)) {
          this.xml.refuse(element, `The property ${nameOf({ node, name })} is missing.`);
        }
      }
    }
    return nodes;
  }

  /** A plain property, or each entry of a map. */
  #valuesOf(element: XmlElement): Written[] {
    const name = this.#attribute(element, 'name');
    const entries = childrenNamed([element], 'entry');
    if (entries.length === 0) return [{ name, text: element.text.trim(), element }];
    return entries.map((entry) => {
      const given = [entry.attributes.key, entry.attributes.value, entry.text.trim() || undefined];
      const parts = [...given.filter((part) => part !== undefined), ...entry.children.map(({ text }) => text)];
      if (parts.length !== 2) this.xml.refuse(entry, `An entry of "${name}" needs one key and one value.`);
      const [key = '', text = ''] = parts.map((part) => part.trim());
      return { name: `${name}.${key}`, text, element: entry };
    });
  }

  #properties(
    elements: XmlElement[],
    known: ReadonlyMap<string, Property>,
    node: WorkflowNode | undefined,
  ): Record<string, string> {
    const taken: Written[] = [];
    for (const written of elements.flatMap((element) => this.#valuesOf(element))) {
      const { name, element } = written;
      const subject = nameOf({ node, name });
      if (!known.has(name)) {
        this.xml.refuse(element, `docgate does not serve the property ${subject}. ${suggest(name, [...known.keys()])}`);
      } else if (taken.some((other) => other.name === name)) {
        this.xml.refuse(element, `The property ${subject} is set twice.`);
      } else taken.push(written);
    }
    this.#written.set(node, taken);
    return Object.fromEntries(taken.map(({ name, text }) => [name, text]));
  }

  /** Tries each property with the defaults of its variables. Values that a job gives are tried when it is submitted. */
  #checkValues(workflow: Workflow, reserved: string[]): void {
    for (const setting of settingsOf(workflow)) {
      const element = this.#written.get(setting.node)?.find(({ name }) => name === setting.name)?.element;
      const value = fillIn(setting.text, () => undefined);
      const refusal = value === undefined ? undefined : refusalOf(setting, value, workflow);
      const clashes = variablesIn(setting.text)
        .filter(({ name }) => reserved.includes(name))
        .map(({ name }) => `The variable "${name}" has the name of one of docgate's own parameters. Rename it.`);
      for (const message of [refusal, ...clashes]) if (message) this.xml.refuse(element ?? this.xml.root, message);
    }
  }
}

function unknownClass(node: WorkflowNode): string {
  const served = [...NODE_CLASSES.keys()].map((name) => name.slice(PACKAGE.length));
  const choices = `It serves these classes of ${PACKAGE}*: ${served.join(', ')}.`;
  return `docgate does not serve the class "${node.class}" of node "${node.id}". ${choices}`;
}

/** Throws a `TemplateError` with all faults. `reserved` gives the names that no variable of a workflow may have. */
export function readWorkflow(file: string, source: string, reserved: (workflow: Workflow) => string[]): Workflow {
  return new WorkflowReader(new XmlPlaces(file, source)).read(reserved);
}
