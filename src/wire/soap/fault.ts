import { DocgateError, isClientError, toFailure } from '../../errors.ts';
import { escapeMarkup } from '../../markup.ts';
import { SOAP_11, SOAP_12 } from './envelope.ts';
import { envelopeIn, textMessage, type Dialect, type Message } from './message.ts';
import { NAMESPACE } from './xml.ts';

/** A fault in the envelope or its headers, for which SOAP or WS-Addressing has a code of its own. */
export class EnvelopeError extends DocgateError {
  constructor(
    readonly faultCode: 'VersionMismatch' | 'MustUnderstand' | 'Sender',
    message: string,
    /** The header block by which SOAP 1.2 explains it. */
    readonly explanation: string = '',
  ) {
    super('INVALID_REQUEST', message);
  }
}

export class VersionMismatchError extends EnvelopeError {
  constructor(uri: string) {
    const known = [SOAP_12.namespace, SOAP_11.namespace];
    const offers = known.map((namespace) => `<u:SupportedEnvelope qname="v:Envelope" xmlns:v="${namespace}"/>`);
    super(
      'VersionMismatch',
      `The Envelope has the namespace "${uri}". Use ${known.join(' or ')}.`,
      `<u:Upgrade xmlns:u="${SOAP_12.namespace}">${offers.join('')}</u:Upgrade>`,
    );
  }
}

export class MustUnderstandError extends EnvelopeError {
  constructor(uri: string, name: string) {
    const qname = uri ? `qname="h:${name}" xmlns:h="${escapeMarkup(uri)}"` : `qname="${name}"`;
    super(
      'MustUnderstand',
      `The header {${uri}}${name} is not supported. Remove it, or its mustUnderstand attribute.`,
      `<soap:NotUnderstood ${qname}/>`,
    );
  }
}

export class AddressingError extends EnvelopeError {
  constructor(
    readonly namespace: string,
    readonly subcode: string,
    message: string,
  ) {
    super('Sender', message);
  }
}

export interface Fault extends Message {
  status: number;
}

/** SOAP 1.1 sends every fault as 500; SOAP 1.2 sends the sender's as 400. */
export function faultFor(error: unknown, dialect: Dialect, headers: string = ''): Fault {
  const { version } = dialect;
  const { code, message } = toFailure(error);
  const reason = escapeMarkup(message);
  const detail = `<ConversionFault xmlns="${NAMESPACE}"><code>${code}</code><reason>${reason}</reason></ConversionFault>`;
  const own = error instanceof EnvelopeError ? error : undefined;
  const subcode = (element: string): string | undefined =>
    own instanceof AddressingError
      ? `<${element} xmlns:wsa="${own.namespace}">wsa:${own.subcode}</${element}>`
      : undefined;
  const fault = (status: number, fields: string, explanation: string = ''): Fault => {
    const xml = envelopeIn(dialect, `<soap:Fault>${fields}</soap:Fault>`, headers + explanation);
    return { status, ...textMessage(`${version.mediaType}; charset=utf-8`, xml) };
  };

  if (version === SOAP_12) {
    const faultCode = own?.faultCode ?? (isClientError(code) ? 'Sender' : 'Receiver');
    const value = subcode('soap:Value');
    const fields =
      `<soap:Code><soap:Value>soap:${faultCode}</soap:Value>${value ? `<soap:Subcode>${value}</soap:Subcode>` : ''}</soap:Code>` +
      `<soap:Reason><soap:Text xml:lang="en">${reason}</soap:Text></soap:Reason><soap:Detail>${detail}</soap:Detail>`;
    return fault(faultCode === 'Sender' ? 400 : 500, fields, own?.explanation);
  }

  const faultCode = own?.faultCode ?? (isClientError(code) ? 'Client' : 'Server');
  // SOAP 1.1 keeps `detail` for faults that concern the body.
  const fields =
    (subcode('faultcode') ?? `<faultcode>soap:${faultCode}</faultcode>`) +
    `<faultstring>${reason}</faultstring>${own ? '' : `<detail>${detail}</detail>`}`;
  return fault(500, fields);
}
