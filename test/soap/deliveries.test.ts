import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdir, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { PDFDocument } from 'pdf-lib';
import { Webhook } from 'standardwebhooks';
import { WSSE, WSU } from '../../src/wire/soap/security.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { python } from '../support/python.ts';
import { startReceiver, type Call } from '../support/receiver.ts';
import { until } from '../support/until.ts';
import {
  document,
  envelope,
  include,
  MTOM,
  multipart,
  parse,
  post,
  send,
  smallPdf,
  SOAP_11,
  SOAP_12,
} from './client.ts';

const SECRET = `whsec_${randomBytes(24).toString('base64')}`;
const WSA = 'http://www.w3.org/2005/08/addressing';
const WSA_2004 = 'http://schemas.xmlsoap.org/ws/2004/08/addressing';

const pdf = await smallPdf();
const input = document('a.pdf', pdf);
const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let gateway: Gateway;

beforeAll(async () => {
  gateway = await shared(startGateway({ DOCGATE_WORKERS: '1', DOCGATE_WEBHOOK_SECRET: SECRET }));
});

function verified(call: Call | undefined) {
  const { headers, body } = call!;
  const signedAt = new Date(Number(headers['webhook-timestamp']) * 1000);
  expect(headers['webhook-signature']).toBe(new Webhook(SECRET).sign(headers['webhook-id']!, signedAt, body));
  return parse(headers['content-type']!, body);
}

function addressed(blocks: string, namespace = WSA) {
  const action =
    '<a:Action s:mustUnderstand="1">urn:docgate:v1:convert</a:Action><a:To s:mustUnderstand="1">urn:to</a:To>';
  return `<s:Header xmlns:a="${namespace}" xmlns:wsa="urn:mine">${action}${blocks}</s:Header>`;
}
const messageId = (id: string = randomUUID()) => `<a:MessageID>${id}</a:MessageID>`;
const replyTo = (url: string, more = '') => `<a:ReplyTo><a:Address>${url}</a:Address>${more}</a:ReplyTo>`;

describe('callbacks', () => {
  test.each([
    ['soap11', SOAP_11, { 'content-type': 'text/xml; charset=utf-8', soapaction: '"urn:docgate:v1:jobFinished"' }],
    ['soap12', SOAP_12, { 'content-type': 'application/soap+xml; charset=utf-8; action="urn:docgate:v1:jobFinished"' }],
  ])('in %s are a signed jobFinished', async (format, namespace, headers) => {
    const receiver = await own(startReceiver(202));
    const callback = `<callback><url>${receiver.url}</url><key>a&amp;b</key><format>${format}</format></callback>`;
    const submitted = await post(gateway.url, envelope('submit', input + callback));
    const [call] = await receiver.received();
    const message = await verified(call);
    expect(call!.headers).toMatchObject(headers);
    expect(message).toMatchObject({ namespace, element: 'jobFinished' });
    expect(['job/id', 'job/state', 'key'].map(message.one)).toEqual([submitted.one('job/id'), 'succeeded', 'a&b']);
  });

  test('have a WSDL with one one-way operation', async () => {
    const printed = await python(
      `
import sys, zeep
for url in sys.argv[1:]:
    for name, port in zeep.Client(url).wsdl.services["CallbackService"].ports.items():
        print(name, *((key, value.abstract.output_message) for key, value in port.binding.all().items()))`,
      `${gateway.url}/soap?wsdl=callback`,
      `${gateway.url}/soap?wsdl=callback-1.1`,
    );
    expect(printed.trim().split('\n')).toEqual([11, 12, 11].map((v) => `CallbackSoap${v} ('jobFinished', None)`));
  });
});

describe('WS-Addressing', () => {
  test.each([
    [WSA, `${WSA}/anonymous`],
    [WSA_2004, `${WSA_2004}/role/anonymous`],
  ])('of %s relates responses and faults to their request', async (namespace, anonymous) => {
    const id = randomUUID();
    const header = addressed(messageId(id) + replyTo(anonymous), namespace);
    const answer = await post(gateway.url, envelope('convert', input, SOAP_12, header));
    const fault = await post(gateway.url, envelope('convert', document('a', '%'), SOAP_12, header));
    expect(answer.documents).toEqual([pdf]);
    expect(answer.header('Action')?.content).toBe('urn:docgate:v1:Conversion:convertResponse');
    expect(fault.header('Action')?.content).toBe('urn:docgate:v1:Conversion:convert:Fault:ConversionFault');
    for (const { header } of [answer, fault]) {
      expect([header('RelatesTo')?.namespaceUri, header('RelatesTo')?.content]).toEqual([namespace, id]);
    }
  });

  test('convert is accepted, and its response delivered to ReplyTo until it is taken', async () => {
    const receiver = await own(startReceiver(503, 202));
    const references =
      '<a:ReferenceParameters><wsa:Case kind="a&amp;b"><n>7 &lt; 8</n></wsa:Case></a:ReferenceParameters>';
    const security = `<Security xmlns="${WSSE}"><Timestamp xmlns="${WSU}"/></Security>`;
    const header = addressed(messageId('urn:m:1') + replyTo(receiver.url, references) + security);
    const accepted = await send(gateway.url, envelope('convert', input, SOAP_11, header));
    expect([accepted.status, await accepted.text()]).toEqual([202, '']);

    const [first, second] = await Promise.all((await receiver.received(2)).map(verified));
    expect(second).toMatchObject({ namespace: SOAP_11, element: 'convertResponse', documents: [pdf] });
    const expected = ['urn:m:1', receiver.url, first!.header('MessageID')!.content, '7 < 8'];
    expect(['RelatesTo', 'To', 'MessageID', 'Case'].map((name) => second!.header(name)?.content)).toEqual(expected);
    expect(second!.header('Security')?.get('u:Timestamp/u:Created', { u: WSU })).toBeTruthy();
    const echoed = second!.header('Case')!;
    expect([echoed.namespaceUri, echoed.attr('kind')?.value]).toEqual(['urn:mine', 'a&b']);
    expect(echoed.get('@w:IsReferenceParameter', { w: WSA })?.content).toBe('true');
  });

  test('a large response goes whole, as MTOM, to a receiver that accepts before it reads', async () => {
    const large = await PDFDocument.load(pdf);
    large.context.register(large.context.stream(randomBytes(5 << 20)));
    const bytes = Buffer.from(await large.save());
    const server = createServer();
    const arrived = new Promise<[string, Buffer]>((resolve, reject) =>
      server.on('request', (request, response) => {
        response.writeHead(202).flushHeaders();
        buffer(request).then((body) => response.end(() => resolve([request.headers['content-type']!, body])), reject);
      }),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await own({ stop: () => Promise.resolve(server.close().closeAllConnections()) });
    const header = addressed(messageId() + replyTo(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
    const root = envelope('convert', document('a.pdf', include('f')), SOAP_12, header);
    await send(gateway.url, multipart({ root, f: bytes }), { 'content-type': MTOM });
    const message = await parse(...(await arrived));
    expect(message.type).toContain('application/xop+xml');
    expect(message.documents.map((content) => content.equals(bytes))).toEqual([true]);
  });

  test('a result that is deleted before its delivery becomes a fault at ReplyTo', async () => {
    const receiver = await own(startReceiver({ status: 503, headers: { 'retry-after': '1' } }));
    await send(
      gateway.url,
      envelope('convert', input, SOAP_11, addressed(messageId('urn:m:2') + replyTo(receiver.url))),
    );
    const fileId = (await verified((await receiver.received())[0])).one('job/results/fileId')!;
    const files = await readdir(gateway.dataDir, { recursive: true });
    await rm(
      join(
        gateway.dataDir,
        files.find((file) => file.endsWith(fileId))!,
      ),
    );
    receiver.answer(202);
    const fault = await verified(await until(() => receiver.calls.find(({ body }) => body.includes('Fault>'))));
    expect([fault.one('code'), fault.header('RelatesTo')?.content]).toEqual(['NOT_FOUND', 'urn:m:2']);
  });

  test('a repeated MessageID makes no second job', async () => {
    const receiver = await own(startReceiver());
    const id = messageId();
    const request = (blocks: string, fields = input) => envelope('convert', fields, SOAP_11, addressed(id + blocks));
    const repeats = await Promise.all([1, 2, 3].map(() => send(gateway.url, request(replyTo(receiver.url)))));
    expect(repeats.map(({ status }) => status)).toEqual([202, 202, 202]);
    const delivered = await verified((await receiver.received())[0]);
    expect((await post(gateway.url, request(''))).one('job/id')).toBe(delivered.one('job/id'));
    expect((await post(gateway.url, request('', document('b.pdf', pdf)))).one('code')).toBe('CONFLICT');
    expect(receiver.calls).toHaveLength(1);
    expect((await send(gateway.url, request(replyTo(`${receiver.url}/other`)))).status).toBe(202);
    expect((await verified((await receiver.received(2))[1])).one('job/id')).toBe(delivered.one('job/id'));
  });

  test('the address "none" gets 202 and no response', async () => {
    const answer = await send(gateway.url, envelope('submit', input, SOAP_11, addressed(replyTo(`${WSA}/none`))));
    expect([answer.status, await answer.text()]).toEqual([202, '']);
  });

  test.each<[string, string, (url: string) => string, string]>([
    ['no MessageID', 'convert', replyTo, 'MessageAddressingHeaderRequired'],
    ['two MessageIDs', 'convert', () => messageId() + messageId(), 'InvalidAddressingHeader'],
    ['a ReplyTo that is not HTTP', 'convert', () => messageId() + replyTo('urn:queue'), 'InvalidAddressingHeader'],
    ['a ReplyTo for submit', 'submit', (url) => messageId() + replyTo(url), 'InvalidAddressingHeader'],
  ])('%s is a fault', async (_case, operation, blocks, subcode) => {
    const header = addressed(blocks((await own(startReceiver())).url));
    for (const [version, status] of [
      [SOAP_11, 500],
      [SOAP_12, 400],
    ] as const) {
      const fault = await post(gateway.url, envelope(operation, input, version, header));
      expect([fault.status, fault.faultCode, fault.header('Action')?.content]).toEqual([
        status,
        `wsa:${subcode}`,
        `${WSA}/fault`,
      ]);
    }
  });
});
