import { randomUUID } from 'node:crypto';
import { Router, type Request, type Response } from 'express';
import { addressingHeaders } from '../../../wire/soap/addressing.ts';
import type { Message } from '../../../wire/soap/message.ts';
import type { DoorContext } from '../../context.ts';
import { whileConnected } from '../../http/exchange.ts';
import { problemHandler } from '../../http/problem.ts';
import { replyTarget } from '../../soap/addressing.ts';
import { admit } from '../../soap/authenticate.ts';
import { soapHandler } from '../../soap/door.ts';
import type { RequestReader } from '../../soap/request.ts';
import { BASE_PATH } from '../routes.ts';
import { DOCUMENT_DATA, formOf, JADICE_NAMESPACE, jobElementOf } from './run-request.ts';
import { runResponse } from './run-response.ts';
import { run } from './run.ts';
import { loadDescription } from './served-wsdl.ts';

const RESPONSE_ACTION = `${JADICE_NAMESPACE}Jadice/runResponse`;

// Firewalls forget a connection that is silent for some minutes, and a job may take longer.
const KEEP_ALIVE = 60_000;

/** The SOAP interface of jadice server, to be mounted at `/jadiceServer` with no body parser in front. */
export function jadiceSoapDoor(context: DoorContext): Router {
  const describe = loadDescription(context.settings.jadiceWsdl, context.addresses.base + BASE_PATH);
  const router = Router();
  router
    .route('/')
    .get((request, response) => void response.type('text/xml').send(describe(request.url)))
    .post(soapHandler(context, answer, DOCUMENT_DATA))
    .all((_request, response) => void response.status(405).set('Allow', 'GET, HEAD, POST').end());
  return router.use(problemHandler(context.log));
}

async function answer(
  context: DoorContext,
  reader: RequestReader,
  request: Request,
  response: Response,
): Promise<Message> {
  request.socket.setKeepAlive(true, KEEP_ALIVE);
  return context.files.receive(async (intake) => {
    const { caller, element, documents } = await admit(context, reader, request, intake);
    const job = jobElementOf(element);
    const { addressing, dialect } = reader;
    // This refuses a ReplyTo that names an address: the answer goes back on this connection.
    if (addressing?.replyTo) replyTarget('run', addressing, dialect);
    const call = { ...context, caller, documents, signal: whileConnected(response), messageId: addressing?.messageId };
    const headers = addressing && addressingHeaders(addressing, RESPONSE_ACTION, randomUUID());
    return runResponse(dialect, formOf(job), await run(job, call), headers);
  });
}
