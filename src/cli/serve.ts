import { relative } from 'node:path';
import { createLogger } from '../logging.ts';
import { packageFile } from '../package-files.ts';
import { checkConfinement } from '../sandbox/sandbox.ts';
import { readSettings, type Settings } from '../settings.ts';
import { startGateway, type Gateway } from './gateway.ts';
import { runUntilSignalled } from './signals.ts';

function shellWord(text: string): string {
  return /^[\w@=./:-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function banner({ url, needsKey }: Gateway, { amqpUrl, amqpPrefix, stompUrl, stompPrefix }: Settings): string {
  const stompHosts = stompUrl?.map((address) => new URL(address).host).join(' or ');
  const sample = relative(process.cwd(), packageFile('examples/claim.eml'));
  return [
    'docgate is ready.',
    `  REST  ${url}/v1/jobs`,
    `  SOAP  ${url}/soap?wsdl`,
    `  AMQP  ${amqpUrl ? `queue ${amqpPrefix}.requests on ${new URL(amqpUrl).host}` : 'off (set DOCGATE_AMQP_URL)'}`,
    `  JMS   ${stompHosts ? `queue ${stompPrefix}.requests on ${stompHosts}` : 'off (set DOCGATE_STOMP_URL)'}`,
    '',
    `The console is at ${url}/, and the API to try at ${url}/docs`,
    '',
    'Convert the sample mail:',
    `  curl ${needsKey ? '-H "Authorization: Bearer $API_KEY" ' : ''}-F ${shellWord(`file=@${sample}`)} -o claim.pdf ${shellWord(`${url}/v1/convert`)}`,
  ].join('\n');
}

export async function serve(): Promise<void> {
  const settings = readSettings();
  if (settings.workers > 0) checkConfinement(settings.sandbox);
  const log = createLogger(settings.logLevel);
  await runUntilSignalled(log, async () => {
    const gateway = await startGateway(settings, log);
    console.log(banner(gateway, settings));
    return gateway;
  });
}
