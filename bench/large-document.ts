import { createHash } from 'node:crypto';
import { withGateway, type Gateway } from './gateway.ts';
import { largePdf } from './large-pdf.ts';
import { ROUND_TRIPS, type RoundTrip } from './round-trips.ts';
import { table } from './table.ts';

const DOCUMENT_BYTES = 2 ** 30;
const MEMORY_LIMIT_MB = 200;
// On a slow disk the conversion may outlast the usual minute.
const SETTINGS = { DOCGATE_CONVERT_WAIT: '10m' };

interface Measurement {
  hash: string;
  peakMb: number;
  seconds: number;
}

async function sha256(bytes: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of bytes) hash.update(chunk);
  return hash.digest('hex');
}

async function measure(roundTrip: RoundTrip, gateway: Gateway): Promise<Measurement> {
  const start = performance.now();
  const hash = await sha256(roundTrip(gateway.url, largePdf(DOCUMENT_BYTES)));
  return { hash, seconds: (performance.now() - start) / 1000, peakMb: (await gateway.peakMemory()) / 1e6 };
}

const sent = await sha256(largePdf(DOCUMENT_BYTES));
const rows = [['Way in and out', 'SHA-256', 'Peak memory', `Under ${MEMORY_LIMIT_MB} MB`, 'Time']];
for (const [name, roundTrip] of Object.entries(ROUND_TRIPS)) {
  console.error(`Sending 1 GiB by ${name}`);
  const { hash, peakMb, seconds } = await withGateway(SETTINGS, (gateway) => measure(roundTrip, gateway));
  const [same, light] = [hash === sent, peakMb < MEMORY_LIMIT_MB];
  if (!same || !light) process.exitCode = 1;
  rows.push([
    name,
    same ? 'same' : 'DIFFERS',
    `${peakMb.toFixed(0)} MB`,
    light ? 'yes' : 'NO',
    `${seconds.toFixed(0)} s`,
  ]);
}
console.log(table(rows));
