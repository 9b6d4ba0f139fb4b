import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface TcpProxy {
  /** The target's URL, with the proxy's host and port. */
  url: string;
  /** Drops the open connections; new ones still pass. */
  cut(): void;
  /** Drops the open connections and every new one, until `allow`. */
  refuse(): void;
  /** Keeps every connection open and passes nothing on, until `allow`. */
  stall(): void;
  allow(): void;
  stop(): Promise<void>;
}

const DEFAULT_PORTS: Record<string, number> = { 'amqp:': 5672, 'postgres:': 5432, 'http:': 80 };

/** Plays a failing link to a server that other tests share. */
export async function startProxy(targetUrl: string): Promise<TcpProxy> {
  const target = new URL(targetUrl);
  const port = Number(target.port || DEFAULT_PORTS[target.protocol]);
  const sockets = new Map<Socket, Socket>();
  let refusing = false;
  let stalled = false;

  function forward(from: Socket, to: Socket): void {
    sockets.set(from, to);
    if (!stalled) from.pipe(to);
    from.on('error', () => to.destroy());
    from.on('close', () => {
      sockets.delete(from);
      to.end();
    });
  }

  function cut(): void {
    for (const socket of sockets.keys()) socket.destroy();
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (refusing) return void client.destroy();
    const upstream = connect({ host: target.hostname, port, noDelay: true });
    forward(client, upstream);
    forward(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = new URL(target);
  url.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url: url.href,
    cut,
    refuse() {
      refusing = true;
      cut();
    },
    stall() {
      stalled = true;
      for (const [from, to] of sockets) from.unpipe(to);
    },
    allow() {
      if (stalled) for (const [from, to] of sockets) from.pipe(to);
      refusing = stalled = false;
    },
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      cut();
      await closed;
    },
  };
}
