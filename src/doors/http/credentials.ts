import type { Request, RequestHandler } from 'express';
import { DocgateError } from '../../errors.ts';
import { ANONYMOUS, isLoopback, type Caller, type Clients } from '../../jobs/index.ts';
import type { DoorContext } from '../context.ts';
import { setCaller } from './exchange.ts';
import { certificateOf } from './tls.ts';
import { visitOf } from './visit.ts';

/** Whether the request has credentials of HTTP or TLS, right or wrong. */
export function hasCredentials(request: Request): boolean {
  return Boolean(request.headers.authorization ?? certificateOf(request));
}

/** A key comes before a certificate, which a proxy or a key store may add to every connection. */
async function identify(request: Request, clients: Clients): Promise<Caller> {
  const [, scheme = '', value = ''] = /^(\w+) +(\S+)$/.exec(request.get('authorization') ?? '') ?? [];
  if (/^bearer$/i.test(scheme)) return clients.byBearer(value);
  if (/^basic$/i.test(scheme)) {
    const [, name, key = ''] = /^([^:]*):(.*)$/s.exec(Buffer.from(value, 'base64').toString()) ?? [];
    return clients.byKey(key, name);
  }
  if (await clients.admitAnonymous()) return ANONYMOUS;
  const certificate = certificateOf(request);
  if (certificate) return clients.byCertificate(certificate);
  throw new DocgateError(
    'UNAUTHORIZED',
    'The request has no credentials. Send "Authorization: Bearer" and your API key.',
  );
}

function parseUrl(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** A page in the user's browser can reach loopback: under its own name through DNS rebinding, or by posting a form. */
async function refuseForeigners(request: Request, { clients, settings }: DoorContext): Promise<void> {
  const { host, origin, authorization = '' } = request.headers;
  const publicUrl = parseUrl(settings.publicUrl ?? '');
  if (host !== undefined && (await clients.areLocal())) {
    const name = parseUrl(`http://${host}`)?.hostname ?? '';
    if (!isLoopback(name) && name !== publicUrl?.hostname) {
      throw new DocgateError(
        'FORBIDDEN',
        'The Host header is not ours. Use 127.0.0.1, add a client, or set DOCGATE_PUBLIC_URL.',
      );
    }
  }
  // A browser adds Basic credentials and a certificate by itself, but never a bearer token.
  const automatic = hasCredentials(request) && !/^bearer /i.test(authorization);
  if (origin === undefined || ((await clients.areConfigured()) && !automatic)) return;
  if (origin !== publicUrl?.origin && parseUrl(origin)?.host !== host?.toLowerCase()) {
    throw new DocgateError('FORBIDDEN', 'The Origin header names another site, whose pages may not use this gateway.');
  }
}

/** Finds out who is calling. A failure is kept for `callerOf` to throw, since some routes need no caller or have other ways. */
export function readCredentials(context: DoorContext): RequestHandler {
  return async (request, _response, next) => {
    await refuseForeigners(request, context);
    const caller = await identify(request, context.clients).catch((error: Error) => error);
    if (caller instanceof Error && hasCredentials(request)) {
      context.log.warn({ from: request.socket.remoteAddress, cause: caller.message }, 'credentials refused');
    }
    const visit = visitOf(request);
    if (!(caller instanceof Error)) visit?.identify(caller.name);
    setCaller(request, caller instanceof Error ? caller : { ...caller, visit });
    next();
  };
}
