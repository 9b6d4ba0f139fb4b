import { createServer, type Server } from 'node:http';
import type { Health } from '../../jobs/index.ts';
import { listen } from './listen.ts';

interface ProbeAnswer {
  status: number;
  contentType: string;
  text: string;
}

function json(status: number, body: object): ProbeAnswer {
  return { status, contentType: 'application/json', text: JSON.stringify(body) };
}

async function answer(path: string, health: Health, takesJobs: () => boolean): Promise<ProbeAnswer> {
  if (path === '/metrics') return { status: 200, ...(await health.report()) };
  if (path === '/healthz') return json(200, { status: 'ok' });
  if (path !== '/readyz')
    return json(404, { code: 'NOT_FOUND', detail: 'A worker has /healthz, /readyz and /metrics.' });
  const readiness = await health.readiness();
  // Unlike a gateway, a worker is of no use without the broker.
  const ready = readiness.ready && readiness.broker === 'up' && takesJobs();
  return json(ready ? 200 : 503, { ...readiness, ready });
}

/** All that a worker shows over HTTP. */
export async function serveProbes(
  host: string,
  port: number,
  health: Health,
  takesJobs: () => boolean,
): Promise<{ server: Server; url: string }> {
  const server = createServer((request, response) => {
    answer(request.url?.split('?')[0] ?? '', health, takesJobs).then(
      ({ status, contentType, text }) => response.writeHead(status, { 'Content-Type': contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });
  return { server, url: `http://${await listen(server, host, port, 'DOCGATE_WORKER_PORT')}` };
}
