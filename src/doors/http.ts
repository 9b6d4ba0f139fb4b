import type { IncomingMessage, ServerResponse } from 'node:http';
import { ANONYMOUS, type Caller } from '../jobs/index.ts';

const callers = new WeakMap<IncomingMessage, Caller>();
const waits = new WeakMap<ServerResponse, AbortController>();

export function callerOf(request: IncomingMessage): Caller {
  return callers.get(request) ?? ANONYMOUS;
}

export function setCaller(request: IncomingMessage, caller: Caller): void {
  callers.set(request, caller);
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

export function endWait(response: ServerResponse): void {
  // With a reason given, no DOMException and its stack are built for every request.
  waitOf(response).abort('ended');
}
