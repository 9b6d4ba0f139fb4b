// Takes docgate's callbacks, checks their signatures, and saves the results.
// Usage: WEBHOOK_SECRET=$(docgate webhook-secret) node receive.mjs PORT FOLDER
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Webhook, WebhookVerificationError } from 'standardwebhooks';

const [port = '9000', folder = '.'] = process.argv.slice(2);
const webhook = new Webhook(process.env.WEBHOOK_SECRET);

async function receive(request) {
  // The signature covers the body as it was sent, so check before parsing.
  const { type, data: job } = webhook.verify(await text(request), request.headers);
  // A callback may come twice. Writing the same files again does no harm.
  for (const [index, { name, url }] of job.results.entries()) {
    const download = await fetch(url);
    if (!download.ok) throw new Error(`The download of ${name} answered ${download.status}.`);
    await writeFile(join(folder, `${job.id}-${index + 1}${extname(name)}`), download.body);
  }
  console.log(type, job.id, job.error?.message ?? '');
}

const server = createServer(async (request, response) => {
  try {
    await receive(request);
    response.writeHead(204).end();
  } catch (error) {
    console.error(error.message);
    // Anything but 2xx makes docgate try again.
    response.writeHead(error instanceof WebhookVerificationError ? 401 : 500).end();
  }
});
server.listen(Number(port), '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
