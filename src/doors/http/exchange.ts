import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Caller } from '../../jobs/index.ts';

const callers = new WeakMap<IncomingMessage, Caller | Error>();
const waits = new WeakMap<ServerResponse, AbortController>();

/** The caller by the request's HTTP credentials. Throws `UNAUTHORIZED` where they are missing or wrong. */
export function callerOf(request: IncomingMessage): Caller {
  const caller = callers.get(request) ?? new Error('The credentials have not been read.');
  if (caller instanceof Error) throw caller;
  return caller;
}

export function setCaller(request: IncomingMessage, caller: Caller | Error): void {
  callers.set(request, caller);
}

/** Java and .NET send Basic credentials only when asked. Our own pages are not asked: the browser would show its dialog. */
export function challenge(response: ServerResponse): void {
  const fromOurPage = response.req.headers['sec-fetch-site'] === 'same-origin';
  response.setHeader('WWW-Authenticate', [...(fromOurPage ? [] : ['Basic realm="docgate"']), 'Bearer realm="docgate"']);
}

function waitOf(response: ServerResponse): AbortController {
  const wait = waits.get(response) ?? new AbortController();
  waits.set(response, wait);
  return wait;
}

/** Aborts when there is no point in waiting on: the client has left, or the gateway is stopping. */
export function whileConnected(response: ServerResponse): AbortSignal {
  if (response.closed) endWait(response);
  else response.once('close', () => endWait(response));
  return waitOf(response).signal;
}

/** Aborts only when the client leaves: a scan on its behalf may finish while the gateway stops. */
export function untilClosed(response: ServerResponse): AbortSignal {
  const closed = new AbortController();
  if (response.closed) closed.abort();
  else response.once('close', () => closed.abort());
  return closed.signal;
}

export function endWait(response: ServerResponse): void {
  // With a reason given, no DOMException and its stack are built for every request.
  waitOf(response).abort('ended');
}

// Time enough for a client to finish a refused upload on any usual line.
const DRAIN_TIME = 30_000;

/**
 * Sends an error at once, but ends the answer only when the rest of the request has been thrown away. Many clients
 * read nothing before they have written everything, and would otherwise see a broken pipe instead of the reason.
 */
export function sendRefusal(response: ServerResponse, contentType: string, body: string): void {
  const request = response.req;
  response.setHeader('Content-Type', contentType).setHeader('Content-Length', Buffer.byteLength(body));
  request.unpipe().resume();
  if (request.complete) return void response.end(body);
  response.write(body);
  const timer = setTimeout(() => response.destroy(), DRAIN_TIME);
  response.once('close', () => clearTimeout(timer));
  request.once('end', () => response.end());
}
