import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { StompSocketState, type IStompSocket } from '@stomp/stompjs';
import { FrameReader, type Frame } from './frame-reader.ts';

const PLAIN_PORT = 61613;
const TLS_PORT = 61612;
const HEARTBEAT = '\n';
const OTHER_COMMANDS = ['CONNECTED', 'RECEIPT', 'ERROR'];

function dial({ protocol, hostname, port }: URL, onOpen: () => void): Socket {
  const host = hostname.replace(/^\[|\]$/g, '');
  if (protocol === 'stomp:') return connect({ host, port: Number(port || PLAIN_PORT) }, onOpen);
  return connectTls({ host, port: Number(port || TLS_PORT), servername: isIP(host) ? undefined : host }, onOpen);
}

/** A TCP or TLS connection in the shape of a WebSocket, which is what the STOMP library talks to. */
export class StompSocket implements IStompSocket {
  readonly url: string;
  readyState = StompSocketState.CONNECTING;
  onopen: IStompSocket['onopen'];
  onmessage: IStompSocket['onmessage'];
  onerror: IStompSocket['onerror'];
  onclose: IStompSocket['onclose'];
  readonly #socket: Socket;

  /** Messages go straight to `onMessage`. The library gets the other frames, without their bodies. */
  constructor(address: URL, subscription: string, onMessage: (frame: Frame) => void) {
    this.url = address.host;
    const reader = new FrameReader(subscription);
    this.#socket = dial(address, () => {
      this.readyState = StompSocketState.OPEN;
      this.onopen?.();
    });
    // Without it, every small frame waits 40 ms for the next.
    this.#socket.setNoDelay();
    this.#socket.on('data', (chunk: Buffer) => {
      // A part of a long message is a sign of life too.
      this.onmessage?.({ data: HEARTBEAT });
      for (const frame of reader.push(chunk)) {
        if (frame.headers.subscription === subscription) onMessage(frame);
        else if (OTHER_COMMANDS.includes(frame.command))
          this.onmessage?.({ data: `${frame.head.replace(/^content-length:.*\n/m, '')}\0` });
      }
    });
    this.#socket.on('error', (error) => void this.onerror?.(error));
    this.#socket.on('close', () => {
      this.readyState = StompSocketState.CLOSED;
      this.onclose?.();
    });
  }

  send(data: string | ArrayBuffer): void {
    this.#socket.write(typeof data === 'string' ? data : Buffer.from(data));
  }

  close(): void {
    this.#socket.destroy();
  }
}
