import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import type { RequestHandler } from 'express';
import type { AuditTrail } from '../../audit-trail.ts';
import { Visit } from '../../audit-visit.ts';
import type { Door } from '../../jobs/index.ts';
import { parseTraceparent } from '../../trace.ts';

// The nearest proxies write last, and a caller must not be able to push their entries out.
const MOST_FORWARDED = 5;

const visits = new WeakMap<IncomingMessage, Visit>();

/** There is none on a worker's port, which serves only probes. */
export function visitOf(request: IncomingMessage): Visit | undefined {
  return visits.get(request);
}

function doorAt(path: string): Door {
  if (/^\/soap(\/|$)/i.test(path)) return 'soap';
  return /^\/jadiceServer(\/|$)/i.test(path) ? 'jadice' : 'rest';
}

/** Some proxies add the port. */
function withoutPort(entry: string): string {
  return entry.trim().replace(/^(?:([\d.]+)|\[(.*)\])(?::\d+)?$/, '$1$2');
}

function forwardedAddresses(header: string = ''): string | undefined {
  const addresses = header.split(',').slice(-MOST_FORWARDED).map(withoutPort);
  return addresses.filter((address) => isIP(address)).join(', ') || undefined;
}

/**
 * Has the line written before the client hears of its success. A client that has left gets no headers,
 * so each door also tells the visit when a handler is through.
 */
function recordBeforeAnswer(response: ServerResponse, visit: Visit): void {
  const writeHead = response.writeHead.bind(response);
  response.writeHead = ((...given: Parameters<typeof writeHead>): ServerResponse => {
    const [status] = given;
    if (status < 400) visit.succeeded();
    return writeHead(...given);
  }) as typeof writeHead;
}

/** Begins the audit trail's record of a request. Mount it before anything that may refuse one. */
export function beginVisit(audit: AuditTrail): RequestHandler {
  return (request, response, next) => {
    const visit = new Visit(audit, {
      door: doorAt(request.path),
      from: request.socket.remoteAddress,
      forwardedFor: forwardedAddresses(request.get('x-forwarded-for')),
      traceparent: parseTraceparent(request.get('traceparent')),
    });
    // Until a route gives it a better name. The query is left out, since it may hold the signature of a link.
    visit.intend(`${request.method} ${request.path}`);
    visits.set(request, visit);
    recordBeforeAnswer(response, visit);
    next();
  };
}
