import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Router, type Request, type RequestHandler, type Response } from 'express';
import { isClientError, systemCode, toFailure, UnavailableError } from '../../errors.ts';
import type { Settings } from '../../settings.ts';
import { addressingHeaders, faultAction, responseAction, WSA } from '../../wire/soap/addressing.ts';
import { loadCodec } from '../../wire/soap/codec.ts';
import { SOAP_12 } from '../../wire/soap/envelope.ts';
import { AddressingError, EnvelopeError, faultFor } from '../../wire/soap/fault.ts';
import { answerMessage, type Message } from '../../wire/soap/message.ts';
import { NAMESPACE } from '../../wire/soap/xml.ts';
import type { DoorContext } from '../context.ts';
import { hasCredentials } from '../http/credentials.ts';
import { challenge, sendRefusal, whileConnected } from '../http/exchange.ts';
import { visitOf } from '../http/visit.ts';
import { replyTarget } from './addressing.ts';
import { admit } from './authenticate.ts';
import { invalid } from './fault.ts';
import { convertLater, OPERATIONS } from './operations.ts';
import { RequestReader } from './request.ts';
import { TokenError } from './security.ts';
import { plainXml, type ContentElement } from './skeleton.ts';
import { servedWsdl } from './wsdl.ts';

const WRONG_TYPE = 'The Content-Type is not that of SOAP. Send text/xml, application/soap+xml or multipart/related.\n';

/** Mount it with no body parser in front: it streams requests itself. */
export function soapDoor(context: DoorContext): Router {
  const router = Router();
  router
    .route('/')
    .get((request, response) => {
      response.type('text/xml').send(servedWsdl(context.addresses.base + request.baseUrl, request.url));
    })
    .post(soapHandler(context, serve))
    .all((_request, response) => {
      response.status(405).set('Allow', 'GET, HEAD, POST').end();
    });
  return router;
}

/** Takes the POSTs of one SOAP interface. Whatever `answer` throws is sent as a fault. */
export function soapHandler(context: DoorContext, answer: typeof serve, content?: ContentElement): RequestHandler {
  return async (request, response) => {
    const reader = new RequestReader(request.headers['content-type'], content);
    if (!reader.hasSoapType) {
      // Not a fault, which the Basic Profile allows only with the status 500.
      response.status(415).type('text/plain').send(WRONG_TYPE);
      return;
    }
    try {
      const message = await answer(context, reader, request, response);
      visitOf(request)?.succeeded();
      if (message) await send(response, 200, message);
      else response.status(202).end();
    } catch (error) {
      visitOf(request)?.failed(toFailure(error));
      const hungUp = systemCode(error) === 'ERR_STREAM_PREMATURE_CLOSE';
      if (!hungUp && !isClientError(toFailure(error).code)) {
        context.log.error({ err: error }, 'SOAP request failed');
      }
      if (error instanceof TokenError) {
        context.log.warn({ from: request.socket.remoteAddress, cause: error.message }, 'credentials refused');
      }
      await sendFault(error, reader, response, context.settings).catch(() => response.destroy());
    }
  };
}

/** Gives the response, unless WS-Addressing sends it elsewhere. */
async function serve(
  context: DoorContext,
  reader: RequestReader,
  request: Request,
  response: Response,
): Promise<Message | undefined> {
  const codec = await loadCodec();
  return context.files.receive(async (intake) => {
    const { caller, element, documents } = await admit(context, reader, request, intake, NAMESPACE);
    const { name } = element;
    const operation = OPERATIONS.get(name);
    if (!operation) {
      throw invalid(`"${name}" is no operation. Use one of ${[...OPERATIONS.keys()].join(', ')} in ${NAMESPACE}.`);
    }
    const fields = codec.decode(name, plainXml(element));
    const { addressing, dialect } = reader;
    const signal = whileConnected(response);
    const call = { ...context, caller, documents, signal, messageId: addressing?.messageId };
    if (addressing?.replyTo) {
      const target = replyTarget(name, addressing, dialect);
      await (name === 'convert' ? convertLater(fields, call, target) : operation(fields, call));
      return undefined;
    }
    const headers = addressing && addressingHeaders(addressing, responseAction(name), randomUUID());
    return answerMessage(codec, dialect, `${name}Response`, await operation(fields, call), headers);
  });
}

function send(response: Response, status: number, message: Message): Promise<void> {
  response.writeHead(status, { 'Content-Type': message.contentType, 'Content-Length': message.length });
  return pipeline(message.read(), response);
}

async function sendFault(error: unknown, reader: RequestReader, response: Response, settings: Settings): Promise<void> {
  if (response.headersSent) {
    response.destroy();
    return;
  }
  const fault = faultFor(error, reader.dialect, faultHeaders(error, reader));
  const standard = statusFor(error) ?? fault.status;
  const always500 = settings.soapFaultStatus === '500' && reader.dialect.version === SOAP_12;
  // WCF reads a fault only under 500. But it sends its Basic credentials only after a 401.
  const asksForCredentials = standard === 401 && !hasCredentials(response.req);
  const status = always500 && !asksForCredentials ? 500 : standard;
  if (status === 401) challenge(response);
  if (toFailure(error).code === 'BUSY') response.set('Retry-After', '5');
  sendRefusal(response.status(status), fault.contentType, await text(Readable.from(fault.read())));
}

/** The Basic Profile wants 500 for a fault, but some must be understood by those who read only HTTP. */
function statusFor(error: unknown): number | undefined {
  // Only this makes a load balancer try another gateway.
  if (error instanceof UnavailableError) return 503;
  // .NET and Java send their Basic credentials only after a challenge.
  return toFailure(error).code === 'UNAUTHORIZED' && !(error instanceof TokenError) ? 401 : undefined;
}

/** A refused request has no job and so no delivery: its fault goes back on its own connection, whatever it asked. */
function faultHeaders(error: unknown, { addressing, operation }: RequestReader): string | undefined {
  if (!addressing) return undefined;
  const { namespace, messageId, replyTo, echo } = addressing;
  const declared = operation !== undefined && OPERATIONS.has(operation) && !(error instanceof EnvelopeError);
  const general = namespace === WSA && !(error instanceof AddressingError) ? `${WSA}/soap/fault` : `${namespace}/fault`;
  const back = { namespace, messageId, echo: replyTo ? '' : echo };
  return addressingHeaders(back, declared ? faultAction(operation) : general, randomUUID());
}
