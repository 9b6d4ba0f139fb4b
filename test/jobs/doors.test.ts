import { AMQP_URL, openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { python } from '../support/python.ts';
import { startReceiver } from '../support/receiver.ts';
import { download, getJob, result } from '../support/rest.ts';
import { CLAIM } from '../support/samples.ts';

const ZEEP = `
import sys, zeep
url, path, callback = sys.argv[1:]
service = zeep.Client(url + '/soap?wsdl').service
job = service.submit(document=[{'name': 'claim.eml', 'content': open(path, 'rb').read()}], callback={'url': callback})
print(job.id, end='')
`;

const PIKA = `
import base64, json, sys, pika
url, queue, replies, path, callback, form = sys.argv[1:]
body, headers = open(path, 'rb').read(), {'filename': 'claim.eml', 'callback_url': callback}
if form == 'JSON':
    inputs = [{'name': 'claim.eml', 'contentBase64': base64.b64encode(body).decode()}]
    body, headers = json.dumps({'inputs': inputs, 'callback': {'url': callback}}), None
with pika.BlockingConnection(pika.URLParameters(url)) as connection:
    channel = connection.channel()
    channel.basic_publish('', queue, body, pika.BasicProperties(headers=headers, reply_to=replies, delivery_mode=2))
    print(next(channel.consume(replies, auto_ack=True))[2].decode())
`;

const own = stoppedIn(afterEach);

describe.each(['embedded', 'RabbitMQ'])('with the %s queue, a mail with a picture', (queue) => {
  const shared = stoppedIn(afterAll);
  let broker: Broker;
  let gateway: Gateway;

  beforeAll(async () => {
    if (queue === 'RabbitMQ') broker = await shared(openBroker());
    gateway = await shared(startGateway({ ...broker?.env, DOCGATE_WORKERS: '1' }));
  });

  /** `send` gives the job's id. Returns the PDF that both polling and the callback led to. */
  async function expectSamePdfEveryWay(send: (callbackUrl: string) => Promise<string>): Promise<Buffer> {
    const receiver = await own(startReceiver());
    const id = await send(receiver.url);
    const polled = await result(gateway, id);
    const { data } = JSON.parse((await receiver.received())[0]!.body);

    expect(data.id).toBe(id);
    expect(await download(data.results[0].url)).toEqual(polled);
    expect(pdfText(polled)).toContain('Hail broke a pane');
    expect((await getJob(gateway, id)).contents[0]!.children).toContainEqual(
      expect.objectContaining({ name: 'window.png', status: 'converted', firstPage: 2 }),
    );
    return polled;
  }

  test('sent by curl is reached by callback and by polling', async () => {
    await expectSamePdfEveryWay(async (callbackUrl) => {
      const fields = ['-F', `file=@${CLAIM.path}`, '-F', `callbackUrl=${callbackUrl}`];
      return JSON.parse((await run('curl', [...fields, `${gateway.url}/v1/jobs`])).stdout).id;
    });
  });

  test('sent by zeep is reached by callback and by polling', async () => {
    await expectSamePdfEveryWay((callbackUrl) => python(ZEEP, gateway.url, CLAIM.path, callbackUrl));
  });

  if (queue === 'RabbitMQ') {
    test.each(['document', 'JSON'])('sent by pika in the %s form is reached by reply queue too', async (form) => {
      const queues = [`${broker.prefix}.requests`, await broker.replyQueue()];
      await broker.ready();
      let resultUrl = '';
      const pdf = await expectSamePdfEveryWay(async (callbackUrl) => {
        const { data } = JSON.parse(await python(PIKA, AMQP_URL, ...queues, CLAIM.path, callbackUrl, form));
        resultUrl = data.results[0].url;
        return data.id;
      });
      expect(await download(resultUrl)).toEqual(pdf);
    });
  }
});
