import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { until } from './until.ts';

export interface Call {
  method: string;
  path: string;
  headers: Record<string, string>;
  body: string;
  receivedAt: number;
}

/** A status, a status with headers, no answer at all, or a cut connection. */
export type Answer = number | { status: number; headers: Record<string, string> } | 'stall' | 'cut';

export interface Receiver {
  url: string;
  calls: Call[];
  /** Scripts the next answers, in turn. The last one repeats. */
  answer(...answers: Answer[]): void;
  /** Waits until there have been `count` calls, and gives all so far. */
  received(count?: number): Promise<Call[]>;
  stop(): Promise<void>;
}

/** A callback receiver on loopback. It answers 204 unless scripted otherwise. */
export async function startReceiver(...script: Answer[]): Promise<Receiver> {
  const calls: Call[] = [];
  const server = createServer((request, response) => {
    const respond = (body: string) => {
      const headers = request.headers as Record<string, string>;
      calls.push({ method: request.method!, path: request.url!, headers, body, receivedAt: Date.now() });
      const answer = (script.length > 1 ? script.shift() : script[0]) ?? 204;
      if (answer === 'stall') return;
      if (answer === 'cut') response.destroy();
      else if (typeof answer === 'number') response.writeHead(answer).end();
      else response.writeHead(answer.status, answer.headers).end();
    };
    text(request).then(respond, () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,
    answer(...answers) {
      script = answers;
    },
    received: (count = 1) => until(() => calls.length >= count && [...calls], `${count} call(s) at the receiver`),
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
