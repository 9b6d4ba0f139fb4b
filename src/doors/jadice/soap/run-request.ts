// Reads the operation `run` of jadice server's SOAP interface, as its manuals of 5.0 and 5.8 show it.
// A workflow that is written into the request is left out: its XML is not public.
import { isTrue } from '../../../wire/soap/xml.ts';
import { invalid } from '../../soap/fault.ts';
import { attributeOf, type ContentElement, type XmlElement } from '../../soap/skeleton.ts';

export const JADICE_NAMESPACE = 'http://ws.server.jadice.levigo.com/';
export const DOCUMENT_DATA: ContentElement = { name: 'documentData', uris: [JADICE_NAMESPACE, ''] };

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

/** What a response repeats of its request. */
export interface RunForm {
  /** 5.8 puts the elements below `run` in the namespace; 5.0 does not. A stub reads only its own form. */
  qualified: boolean;
  messageId?: string;
}

export interface Stream {
  mimeType?: string;
  /** Stands for the content among the request's `Documents`. */
  token: string;
}

export interface RunRequest {
  templateLocation: string;
  properties: Record<string, string>;
  streams: Stream[];
}

/** Some toolkits put attributes in the namespace too, and some write an empty one for a value that was never set. */
function attribute(element: XmlElement, name: string): string | undefined {
  return attributeOf(element, '', name) || attributeOf(element, JADICE_NAMESPACE, name) || undefined;
}

function isNil(element: XmlElement): boolean {
  return isTrue(attributeOf(element, XSI, 'nil'));
}

/** Any other child is refused, since what it asks for would go unmet in silence. */
function childrenOf(parent: XmlElement, allowed: string[]): XmlElement[] {
  const children = parent.children.filter((child) => !isNil(child));
  for (const { uri, name } of children) {
    if (!DOCUMENT_DATA.uris.includes(uri)) {
      throw invalid(`The element "${name}" has the namespace "${uri}". Use ${JADICE_NAMESPACE}, or none.`);
    }
    if (!allowed.includes(name)) {
      const wayOut = allowed.length > 0 ? `Send only ${allowed.join(' and ')} there.` : 'Send only text there.';
      throw invalid(`The element "${name}" in "${parent.name}" is not supported. ${wayOut}`);
    }
  }
  return children;
}

function onlyChild(parent: XmlElement, name: string): XmlElement {
  const [child, second] = childrenOf(parent, [name]);
  if (!child || second) throw invalid(`Each "${parent.name}" needs exactly one "${name}".`);
  return child;
}

function propertiesOf(elements: XmlElement[]): Record<string, string> {
  const properties = new Map<string, string>();
  for (const element of elements) {
    const name = attribute(element, 'name');
    if (!name) throw invalid('A property has no name. Add the attribute "name".');
    if (properties.has(name)) throw invalid(`The property "${name}" is given twice. Keep one.`);
    childrenOf(element, []);
    properties.set(name, element.text);
  }
  return Object.fromEntries(properties);
}

/** Its `nodeId` is not read, because every template has one input node. */
function streamOf(element: XmlElement): Stream {
  const data = onlyChild(element, DOCUMENT_DATA.name);
  childrenOf(data, []);
  return { mimeType: attribute(element, 'mimeType'), token: data.text };
}

/** Gives the `job` of a body's element, which must be `run`. */
export function jobElementOf(operation: XmlElement): XmlElement {
  const { uri, name } = operation;
  if (name !== 'run') throw invalid(`"${name}" is no operation of this address. Use run in ${JADICE_NAMESPACE}.`);
  if (uri !== JADICE_NAMESPACE) throw invalid(`The element "run" has the namespace "${uri}". Use ${JADICE_NAMESPACE}.`);
  return onlyChild(operation, 'job');
}

export function formOf(job: XmlElement): RunForm {
  return { qualified: job.uri === JADICE_NAMESPACE, messageId: attribute(job, 'messageID') };
}

export function readRunRequest(job: XmlElement): RunRequest {
  const templateLocation = attribute(job, 'templateLocation');
  if (!templateLocation) {
    throw invalid(
      'The job has no templateLocation, and a workflow inside the request is not supported. ' +
        'Save the workflow as a job template in DOCGATE_TEMPLATES_DIR, and name it.',
    );
  }
  const children = childrenOf(job, ['property', 'stream']);
  return {
    templateLocation,
    properties: propertiesOf(children.filter(({ name }) => name === 'property')),
    streams: children.filter(({ name }) => name === 'stream').map(streamOf),
  };
}
