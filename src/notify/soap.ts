import { DocgateError, UnavailableError } from '../errors.ts';
import type { Callback, Job, SoapReply } from '../store/jobs/job.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import type { Addresses } from '../wire/addresses.ts';
import { presentJob } from '../wire/job.ts';
import { addressingHeaders, faultAction, responseAction, WSA } from '../wire/soap/addressing.ts';
import { loadCodec } from '../wire/soap/codec.ts';
import { SOAP_11, SOAP_VERSIONS, type SoapVersion } from '../wire/soap/envelope.ts';
import { faultFor } from '../wire/soap/fault.ts';
import { jobFields } from '../wire/soap/job.ts';
import { answerMessage, type Message } from '../wire/soap/message.ts';
import { resultDocuments, type FileReader } from '../wire/soap/results.ts';
import { NAMESPACE } from '../wire/soap/xml.ts';

export interface Outgoing extends Message {
  headers?: Record<string, string>;
  withResults?: boolean;
}

/** The one-way operation of the callback WSDL. */
export async function jobFinished(
  job: Job,
  version: SoapVersion,
  key: Callback['key'],
  addresses: Addresses,
): Promise<Outgoing> {
  const fields = { job: jobFields(presentJob(job, addresses)), key };
  const message = answerMessage(await loadCodec(), { version, mtom: false }, 'jobFinished', { fields });
  return withAction(message, version, `${NAMESPACE}:jobFinished`);
}

/** The response to a `convert` call that named a `ReplyTo`. Every try carries the same MessageID. */
export async function convertResponse(
  { id, job }: Delivery,
  target: SoapReply,
  addresses: Addresses,
  files: FileReader,
): Promise<Outgoing> {
  const version = SOAP_VERSIONS[target.format];
  const { namespace = WSA, messageId, echo, mtom, timestamp } = target.addressing;
  const dialect = { version, mtom: mtom === 'true', timestamp: timestamp === 'true' };
  const headers = (action: string): string =>
    addressingHeaders({ namespace, messageId, echo, replyTo: target.url }, action, id);
  try {
    const answer = {
      fields: { job: jobFields(presentJob(job, addresses)) },
      documents: await resultDocuments(job, files),
    };
    const action = responseAction('convert');
    const message = answerMessage(await loadCodec(), dialect, 'convertResponse', answer, headers(action));
    return { ...withAction(message, version, action), withResults: answer.documents.length > 0 };
  } catch (error) {
    if (!(error instanceof DocgateError) || error instanceof UnavailableError) throw error;
    // A result is gone for good, and the client must not wait for it.
    const action = faultAction('convert');
    return withAction(faultFor(error, dialect, headers(action)), version, action);
  }
}

function withAction(message: Message, version: SoapVersion, action: string): Outgoing {
  return version === SOAP_11
    ? { ...message, headers: { SOAPAction: `"${action}"` } }
    : { ...message, contentType: `${message.contentType}; action="${action}"` };
}
