import { maxHeaderSize, STATUS_CODES, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { systemCode, type ErrorCode } from '../../errors.ts';

// Closing while the client still writes would reset the connection, and the answer with it.
const LINGER = 2000;

type Refusal = [status: number, code: ErrorCode, detail: string];

const MALFORMED: Refusal = [400, 'INVALID_REQUEST', 'The request is not valid HTTP. Check its headers and framing.'];
const REFUSALS: Record<string, Refusal> = {
  HPE_HEADER_OVERFLOW: [
    431,
    'LIMIT_EXCEEDED',
    `The URL and headers have more than ${maxHeaderSize} bytes. Put long values in the body.`,
  ],
  HPE_CHUNK_EXTENSIONS_OVERFLOW: [413, 'LIMIT_EXCEEDED', 'The extensions of a chunk are too long. Leave them out.'],
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'TIMEOUT', 'The headers did not arrive in time. Send the request again.'],
};

/** The server's `clientError` listener: a problem document for a request that HTTP itself refuses. */
export function clientError(error: Error, socket: Duplex): void {
  // The parser reports its error again for all that still arrives.
  if (socket.writableEnded) return;
  const cause = systemCode(error) ?? '';
  const refusal = REFUSALS[cause] ?? (cause.startsWith('HPE_') ? MALFORMED : undefined);
  const answering = (socket as { _httpMessage?: ServerResponse | null })._httpMessage?.headersSent;
  if (!refusal || !socket.writable || answering) return void socket.destroy();
  const [status, code, detail] = refusal;
  const title = STATUS_CODES[status];
  const body = JSON.stringify({ type: 'about:blank', title, status, code, detail });
  const head = [
    `HTTP/1.1 ${status} ${title}`,
    'Content-Type: application/problem+json; charset=utf-8',
    `Content-Length: ${Buffer.byteLength(body)}`,
    'Connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`);
  setTimeout(() => socket.destroy(), LINGER).unref();
}
