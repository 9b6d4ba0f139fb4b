import { Router, type Request, type Response } from 'express';
import { isClientFault, systemCode, toFailure } from '../../errors.ts';
import { loadCodec } from '../../wire/soap/codec.ts';
import { NAMESPACE } from '../../wire/soap/xml.ts';
import type { DoorContext } from '../context.ts';
import { callerOf, whileConnected } from '../http.ts';
import { bodyOf } from './body.ts';
import { Documents } from './documents.ts';
import { faultFor, invalid } from './fault.ts';
import { OPERATIONS } from './operations.ts';
import { RequestReader } from './request.ts';
import { sendAnswer } from './response.ts';
import { plainXml } from './skeleton.ts';
import { servedWsdl } from './wsdl.ts';

/** Mount it with no body parser in front: it streams requests itself. */
export function soapDoor(context: DoorContext): Router {
  const router = Router();
  router
    .route('/')
    .get((request, response) => {
      // .NET and Axis tools ask for ?WSDL.
      const only11 = /[?&]wsdl=1\.1(&|$)/i.test(request.url);
      response.type('text/xml').send(servedWsdl(context.addresses.base + request.baseUrl, only11));
    })
    .post(async (request, response) => {
      const reader = new RequestReader(request.headers['content-type']);
      try {
        await serve(context, reader, request, response);
      } catch (error) {
        const hungUp = systemCode(error) === 'ERR_STREAM_PREMATURE_CLOSE';
        if (!hungUp && !isClientFault(toFailure(error).code)) {
          context.log.error({ err: error }, 'SOAP request failed');
        }
        sendFault(error, reader, request, response);
      }
    })
    .all((_request, response) => {
      response.status(405).set('Allow', 'GET, HEAD, POST').end();
    });
  return router;
}

async function serve(context: DoorContext, reader: RequestReader, request: Request, response: Response): Promise<void> {
  const { files, settings } = context;
  const codec = await loadCodec();
  const { name, answer } = await files.receive(async (intake) => {
    const documents = new Documents(intake, settings.maxParts);
    const element = await reader.read(bodyOf(request, settings.maxUnpacked), documents);
    const operation = element.uri === NAMESPACE ? OPERATIONS.get(element.name) : undefined;
    if (!operation) {
      const known = [...OPERATIONS.keys()].join(', ');
      throw invalid(`{${element.uri}}${element.name} is no operation. Use one of ${known} in ${NAMESPACE}.`);
    }
    const call = { ...context, caller: callerOf(request), documents, signal: whileConnected(response) };
    return { name: element.name, answer: await operation(codec.decode(element.name, plainXml(element)), call) };
  });
  await sendAnswer(response, reader.dialect, codec, `${name}Response`, answer);
}

function sendFault(error: unknown, { dialect }: RequestReader, request: Request, response: Response): void {
  if (response.headersSent) {
    response.destroy();
    return;
  }
  // Most clients read no answer until they have written all of their request.
  request.unpipe().resume();
  const { status, xml } = faultFor(error, dialect.version);
  response.status(status).type(dialect.version.mediaType).send(xml);
}
