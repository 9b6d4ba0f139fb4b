import { readdirSync, readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import sharp from 'sharp';
import { ZipFile } from 'yazl';
import { withGateway } from './gateway.ts';
import { table } from './table.ts';

const SETTINGS = { DOCGATE_WORKERS: '1', DOCGATE_CONVERT_WAIT: '10m' };
const RUNS = 3;
// Ten times the input may cost this many times the CPU. Linear is 10; the rest allows for noise.
const WORST_GROWTH = 15;
// The kernel counts CPU time in hundredths of a second.
const TICK_MS = 10;

interface Cost {
  ms: number;
  cpuMs: number;
  bytes: number;
}

function notes(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `Note ${index}: the parcel arrived on Tuesday.\r\n`.repeat(20));
}

function mail(attachments: number): Promise<Buffer> {
  const parts = notes(attachments).map(
    (text, index) => `--b\r\nContent-Disposition: attachment; filename="${index}.txt"\r\n\r\n${text}\r\n`,
  );
  const head = 'From: sender@example.com\r\nSubject: Notes\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n';
  return Promise.resolve(Buffer.from(`${head}--b\r\n\r\nSee attached.\r\n${parts.join('')}--b--\r\n`));
}

function tiff(pages: number): Promise<Buffer> {
  const [width, pageHeight] = [200, 280];
  const pixels = Buffer.alloc(width * pageHeight * pages, 'stripes');
  const raw = { width, height: pageHeight * pages, channels: 1, pageHeight } as const;
  return sharp(pixels, { raw }).toColourspace('b-w').tiff({ compression: 'lzw' }).toBuffer();
}

function zip(entries: number): Promise<Buffer> {
  const file = new ZipFile();
  for (const [index, text] of notes(entries).entries()) file.addBuffer(Buffer.from(text), `${index}.txt`);
  file.end();
  return buffer(file.outputStream);
}

function statOf(pid: string): number[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ')
      .map(Number);
  } catch {
    return [];
  }
}

/** The CPU time of all that this program has started: the gateway and its converters. */
function cpuMs(): number {
  const stats = readdirSync('/proc').map((pid) => ({ pid: Number(pid), stat: statOf(pid) }));
  const below = (parent: number): number =>
    stats
      .filter(({ pid, stat }) => pid > 0 && stat[1] === parent)
      .reduce((sum, { pid, stat }) => stat.slice(11, 15).reduce((all, ticks) => all + ticks, sum + below(pid)), 0);
  return below(process.pid) * TICK_MS;
}

async function convert(url: string, name: string, content: Buffer): Promise<Cost> {
  const body = new FormData();
  body.append('file', new Blob([new Uint8Array(content)]), name);
  const [cpuBefore, start] = [cpuMs(), performance.now()];
  const response = await fetch(`${url}/v1/convert`, { method: 'POST', body });
  if (response.status !== 200) throw new Error(`${name}: ${await response.text()}`);
  const { byteLength } = await response.arrayBuffer();
  return { ms: performance.now() - start, cpuMs: cpuMs() - cpuBefore, bytes: byteLength };
}

async function cheapest(url: string, name: string, content: Buffer): Promise<Cost> {
  const costs: Cost[] = [];
  while (costs.length < RUNS) costs.push(await convert(url, name, content));
  return costs.reduce((best, cost) => (cost.cpuMs < best.cpuMs ? cost : best));
}

const INPUTS = [
  ['Mail, attachments', 'notes.eml', mail, 10],
  ['TIFF, pages', 'scan.tif', tiff, 100],
  ['ZIP, entries', 'notes.zip', zip, 200],
] as const;

const rows = [['Input', 'Count', 'Time', 'CPU time', 'Result', 'CPU growth']];
await withGateway(SETTINGS, async ({ url }) => {
  for (const [title, name, make, count] of INPUTS) {
    // The large one first, so that the small one does not pay for warming up and flatter the growth.
    const large = await cheapest(url, name, await make(10 * count));
    const small = await cheapest(url, name, await make(count));
    const growth = large.cpuMs / small.cpuMs;
    if (growth > WORST_GROWTH) process.exitCode = 1;
    const cells = ({ ms, cpuMs, bytes }: Cost): string[] => [
      `${ms.toFixed(0)} ms`,
      `${cpuMs} ms`,
      `${(bytes / 1000).toFixed(0)} kB`,
    ];
    rows.push(
      [title, `${count}`, ...cells(small)],
      ['', `${10 * count}`, ...cells(large), `${growth.toFixed(1)} times`],
    );
  }
});
console.log(table(rows));
