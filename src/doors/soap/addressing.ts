import type { SoapReply } from '../../jobs/index.ts';
import { xmlElement, xmlText, type XmlNode } from '../../xml-writer.ts';
import { anonymousAddress, WSA, WSA_2004, type Addressing } from '../../wire/soap/addressing.ts';
import { SOAP_12 } from '../../wire/soap/envelope.ts';
import { AddressingError } from '../../wire/soap/fault.ts';
import type { Dialect } from '../../wire/soap/message.ts';
import type { XmlElement } from './skeleton.ts';

const SINGLE_HEADERS = ['To', 'From', 'ReplyTo', 'FaultTo', 'Action', 'MessageID'];
const NOWHERE = `${WSA}/none`;
/** Reference parameters are stored with the job. Real ones hold an id or two. */
const MAX_ECHO = 64 * 1024;
/** As for a callback. */
const MAX_URL = 4096;

export function isAddressing({ uri, name }: XmlElement): boolean {
  return [WSA, WSA_2004].includes(uri) && [...SINGLE_HEADERS, 'RelatesTo'].includes(name);
}

/** Never throws, because faults need it too. `checkAddressing` refuses what is wrong. */
export function readAddressing(headers: XmlElement[]): Addressing | undefined {
  const namespace = headers.find(isAddressing)?.uri;
  if (!namespace) return undefined;
  const find = (among: XmlElement[] | undefined, name: string): XmlElement | undefined =>
    among?.find((element) => element.uri === namespace && element.name === name);
  const endpoint = find(headers, 'ReplyTo')?.children;
  const address = find(endpoint, 'Address')?.text.trim();
  const references = ['ReferenceProperties', 'ReferenceParameters'].flatMap(
    (name) => find(endpoint, name)?.children ?? [],
  );
  let echo = '';
  for (const reference of references) if (echo.length <= MAX_ECHO) echo += asHeader(reference, namespace);
  return {
    namespace,
    messageId: find(headers, 'MessageID')?.text.trim() || undefined,
    replyTo: address && ![WSA, WSA_2004].map(anonymousAddress).includes(address) ? address : undefined,
    echo,
  };
}

export function checkAddressing(headers: XmlElement[]): void {
  const addressing = readAddressing(headers);
  if (!addressing) return;
  const names = headers.filter(({ uri }) => uri === addressing.namespace).map(({ name }) => name);
  const twice = SINGLE_HEADERS.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
  if (twice) throw invalidHeader(addressing, `The header ${twice} is given twice. Keep one.`);
  if ((addressing.echo ?? '').length > MAX_ECHO) {
    throw invalidHeader(addressing, `The reference parameters of ReplyTo exceed ${MAX_ECHO} characters. Send less.`);
  }
}

/** Where the response to a request with a non-anonymous `ReplyTo` goes; undefined if the client wants none. */
export function replyTarget(
  operation: string,
  addressing: Addressing,
  { version, mtom, timestamp }: Dialect,
): Omit<SoapReply, 'kind'> | undefined {
  const { namespace, messageId, replyTo: url = '', echo = '' } = addressing;
  if (url === NOWHERE) return undefined;
  if (operation !== 'convert') {
    throw invalidHeader(addressing, `Only convert can answer to a ReplyTo. Make it anonymous for ${operation}.`);
  }
  if (!/^https?:\/\/[^\s\p{Cc}]+$/iu.test(url) || url.length > MAX_URL || !URL.canParse(url)) {
    throw invalidHeader(addressing, 'The address of ReplyTo cannot be called. Give an http:// or https:// URL.');
  }
  if (!messageId) {
    const subcode = namespace === WSA ? 'MessageAddressingHeaderRequired' : 'MessageInformationHeaderRequired';
    throw new AddressingError(namespace, subcode, 'A response to ReplyTo must name its request. Add a MessageID.');
  }
  const format = version === SOAP_12 ? 'soap12' : 'soap11';
  return {
    url,
    format,
    addressing: { namespace, messageId, echo, mtom: String(mtom), ...(timestamp && { timestamp: 'true' }) },
  };
}

function invalidHeader({ namespace }: Addressing, message: string): AddressingError {
  const subcode = namespace === WSA ? 'InvalidAddressingHeader' : 'InvalidMessageInformationHeader';
  return new AddressingError(namespace, subcode, message);
}

/** A reference parameter takes along every prefix in scope, because its text may use them. */
function asHeader(reference: XmlElement, namespace: string): string {
  const added: Record<string, string> = {};
  for (const prefix in reference.namespaces) {
    if (prefix === 'xml' || prefix === 'xmlns') continue;
    added[prefix ? `xmlns:${prefix}` : 'xmlns'] = reference.namespaces[prefix] ?? '';
  }
  if (
    namespace === WSA &&
    !reference.attributes.some(({ uri, local }) => uri === WSA && local === 'IsReferenceParameter')
  ) {
    let prefix = 'wsa';
    while ((added[`xmlns:${prefix}`] ?? WSA) !== WSA) prefix += '_';
    added[`xmlns:${prefix}`] = WSA;
    added[`${prefix}:IsReferenceParameter`] = 'true';
  }
  return xmlText([toNode(reference, added)]);
}

function toNode({ prefix, name, attributes, text, children }: XmlElement, added: Record<string, string> = {}): XmlNode {
  const tag = prefix ? `${prefix}:${name}` : name;
  const own = Object.fromEntries(attributes.map(({ name, value }) => [name, value]));
  return xmlElement(tag, [text, ...children.map((child) => toNode(child))], { ...own, ...added });
}
