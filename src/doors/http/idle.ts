import type { Request, RequestHandler, Response } from 'express';
import { startTimer } from '../../timing.ts';
import { sendProblem } from './problem.ts';

// Silence is counted in looks, not by the clock, so that a pause of our own process is not held against a client.
const LOOKS = 4;

/** Gives a function to call at each look. It tells whether the client has kept us waiting at one position all along. */
function stallWatch(): (position: number, waiting: boolean) => boolean {
  let last: number | undefined;
  let looks = 0;
  return (position, waiting) => {
    looks = position === last ? looks + 1 : 0;
    last = waiting ? position : undefined;
    return waiting && looks >= LOOKS;
  };
}

function endUpload(request: Request, response: Response, ms: number): void {
  const message = `The request stood still for ${ms / 1000} s. Send it again, or raise DOCGATE_IDLE_TIMEOUT.`;
  // The error makes the door that reads the request give up, and remove what it has stored.
  const breakOff = (): void => void request.destroy(new Error(message));
  if (response.headersSent) return breakOff();
  sendProblem(response.set('Connection', 'close'), 408, { code: 'TIMEOUT', message });
  response.end(breakOff);
}

/** Ends a request whose client neither sends what it has announced nor takes what we have written. */
export function limitIdleTime(ms: number): RequestHandler {
  return (request, response, next) => {
    const { socket } = request;
    const uploadStalled = stallWatch();
    const readerStalled = stallWatch();
    const timer = startTimer(ms / LOOKS, () => {
      if (socket.destroyed) return;
      timer.refresh();
      // While bytes lie unread, it is the client that waits for us.
      if (uploadStalled(socket.bytesRead, !request.complete && request.readableLength === 0)) {
        endUpload(request, response, ms);
      } else if (readerStalled(socket.bytesWritten - socket.writableLength, socket.writableLength > 0)) {
        socket.destroy();
      }
    });
    // A download's own listeners already come to the number at which Node warns of a leak.
    response.setMaxListeners(response.getMaxListeners() + 1);
    response.once('close', () => clearTimeout(timer));
    next();
  };
}
