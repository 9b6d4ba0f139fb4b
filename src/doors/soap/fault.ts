import { DocgateError, isClientFault, toFailure } from '../../errors.ts';
import { envelope, SOAP_12, type SoapVersion } from '../../wire/soap/envelope.ts';
import { escapeMarkup } from '../../markup.ts';
import { NAMESPACE } from '../../wire/soap/xml.ts';

/** A fault in the envelope itself, for which SOAP has a code of its own. */
export class EnvelopeError extends DocgateError {
  readonly faultCode: 'VersionMismatch' | 'MustUnderstand';

  constructor(faultCode: EnvelopeError['faultCode'], message: string) {
    super('INVALID_REQUEST', message);
    this.faultCode = faultCode;
  }
}

export function invalid(message: string): DocgateError {
  return new DocgateError('INVALID_REQUEST', message);
}

export interface Fault {
  status: number;
  xml: string;
}

/** SOAP 1.1 sends every fault as 500; SOAP 1.2 sends the sender's as 400. */
export function faultFor(error: unknown, version: SoapVersion): Fault {
  const { code, message } = toFailure(error);
  const reason = escapeMarkup(message);
  const detail = `<ConversionFault xmlns="${NAMESPACE}"><code>${code}</code><reason>${reason}</reason></ConversionFault>`;
  const envelopeCode = error instanceof EnvelopeError ? error.faultCode : undefined;

  if (version === SOAP_12) {
    const faultCode = envelopeCode ?? (isClientFault(code) ? 'Sender' : 'Receiver');
    const fault =
      `<soap:Code><soap:Value>soap:${faultCode}</soap:Value></soap:Code>` +
      `<soap:Reason><soap:Text xml:lang="en">${reason}</soap:Text></soap:Reason><soap:Detail>${detail}</soap:Detail>`;
    return { status: faultCode === 'Sender' ? 400 : 500, xml: envelope(version, `<soap:Fault>${fault}</soap:Fault>`) };
  }

  const faultCode = envelopeCode ?? (isClientFault(code) ? 'Client' : 'Server');
  // SOAP 1.1 keeps `detail` for faults that concern the body.
  const fault =
    `<faultcode>soap:${faultCode}</faultcode><faultstring>${reason}</faultstring>` +
    (envelopeCode ? '' : `<detail>${detail}</detail>`);
  return { status: 500, xml: envelope(version, `<soap:Fault>${fault}</soap:Fault>`) };
}
