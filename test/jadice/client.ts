import type { Ask } from '../access/stage.ts';
import { bearer } from '../access/clients.ts';
import { SOAP_11 } from '../soap/client.ts';
import { NOTE } from '../support/rest.ts';

export const JADICE = 'http://ws.server.jadice.levigo.com/';
export const X2PDF = 'templateLocation="resource:/jobtemplates/x2pdf.xml"';

/** A Buffer goes inline. A string is taken as XML. */
export function stream(content: Buffer | string, attributes = 'nodeId="node0"') {
  const data = typeof content === 'string' ? content : content.toString('base64');
  return `<stream ${attributes}><documentData>${data}</documentData></stream>`;
}

export const NOTE_STREAM = stream(Buffer.from(NOTE.content));

/** In the form of 5.0, unless the attributes give `job` a default namespace. */
export function runRequest(content = NOTE_STREAM, attributes = X2PDF, header = '') {
  const body = `<s:Body><ws:run xmlns:ws="${JADICE}"><job ${attributes}>${content}</job></ws:run></s:Body>`;
  return `<s:Envelope xmlns:s="${SOAP_11}">${header}${body}</s:Envelope>`;
}

export function sendRun(server: { url: string }, body: Buffer | string, headers: Record<string, string> = {}) {
  const all = { 'content-type': 'text/xml', soapaction: '""', ...headers };
  return fetch(`${server.url}/jadiceServer`, { method: 'POST', body, headers: all });
}

/** For the table of who may do what. */
export const jadiceRun: Ask = async ({ gateway }, sender) => {
  const text = await (await sendRun(gateway, runRequest(), bearer(sender))).text();
  const outcome = text.includes('>COMPLETED<') ? 'OK' : (/<code>(\w+)</.exec(text)?.[1] ?? text);
  return { outcome, read: () => Promise.resolve(text) };
};
