import type { Request } from 'express';
import type { Caller, Intake } from '../../jobs/index.ts';
import { within } from '../../timing.ts';
import { EnvelopeError } from '../../wire/soap/fault.ts';
import { actionOf } from '../audit-actions.ts';
import type { DoorContext } from '../context.ts';
import { callerOf } from '../http/exchange.ts';
import { announcedExcess } from '../http/upload-size.ts';
import { visitOf } from '../http/visit.ts';
import { Documents } from './documents.ts';
import { bodyOf } from './payload.ts';
import type { RequestReader } from './request.ts';
import { checkSecurity } from './security.ts';
import type { XmlElement } from './skeleton.ts';

/** A client may hold its body back until it has heard whether the announced size is welcome. */
const HEADER_WAIT = 500;

interface Admitted {
  caller: Caller;
  /** The operation's element. */
  element: XmlElement;
  documents: Documents;
}

/** Reads a request, and tells the audit trail what it is for, as far as that was read before any refusal. */
export async function admit(
  context: DoorContext,
  reader: RequestReader,
  request: Request,
  intake: Intake,
  bodyNamespace?: string,
): Promise<Admitted> {
  try {
    return await read(context, reader, request, intake, bodyNamespace);
  } finally {
    if (reader.operation) visitOf(request)?.intend(reader.operation, actionOf(reader.operation));
  }
}

/** Stores no byte of a request before its caller is known: by its UsernameToken, or else by HTTP. */
async function read(
  { clients, settings }: DoorContext,
  reader: RequestReader,
  request: Request,
  intake: Intake,
  bodyNamespace?: string,
): Promise<Admitted> {
  const excess = announcedExcess(request, settings.maxUpload);
  if (excess) {
    // The fault must answer the request's Timestamp and MessageID, so read as far as the first document.
    const none = new Documents({ add: (): Promise<never> => Promise.reject(excess) }, settings.maxParts);
    await within(HEADER_WAIT, Promise.allSettled([reader.read(bodyOf(request, settings), none)]));
    throw excess;
  }

  let checked: Promise<Caller | undefined> | undefined;
  async function identify(): Promise<Caller> {
    const { security } = reader;
    // Only once: a nonce is good for one check, and a long upload may outlast its Timestamp.
    if (security.length > 0) checked ??= checkSecurity(security, clients);
    const caller = (await checked) ?? callerOf(request);
    const visit = visitOf(request);
    visit?.identify(caller.name);
    return { ...caller, visit };
  }

  let known: Promise<Caller> | undefined;
  const add: Intake['add'] = async (source) => {
    known ??= identify();
    await known;
    return intake.add(source);
  };
  const documents = new Documents({ add }, settings.maxParts);
  const element = await reader.read(bodyOf(request, settings), documents, bodyNamespace).catch((error: unknown) => {
    // Some clients ask for the challenge with an empty body, so missing credentials come before unreadable XML.
    if (reader.security.length === 0 && !(error instanceof EnvelopeError)) callerOf(request);
    throw error;
  });
  // Asked again, because the envelope may have come after an attachment.
  return { caller: await identify(), element, documents };
}
