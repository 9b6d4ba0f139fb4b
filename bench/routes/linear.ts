// What ten times the input costs, on every route.
import { setTimeout as sleep } from 'node:timers/promises';
import { alternate, timeOnce, within, type Contender, type Row } from '../compare.ts';
import { withGateway, type Gateway } from '../gateway.ts';
import { megabytes } from '../service/limit.ts';
import { descendants, residentBytes } from '../service/processes.ts';
import { IS_TINY, sized } from '../size.ts';
import { FROM_PDF, RENDERINGS } from './from-pdf.ts';
import { converting, sampleOf, type Route } from './route.ts';
import { TO_PDF } from './to-pdf.ts';

// With one converter, every run meets engines that are warm.
const SETTINGS = { DOCGATE_WORKERS: '1', DOCGATE_CONVERT_WAIT: '10m' };
const RUNS = 2;
const MOST_TIME = 12;
// Collectors free memory in bursts, so this much more still counts as flat.
const MOST_MEMORY = 1.15;
// Both are long enough to be rendered on further threads, each of which takes a fixed amount.
const [FEW_PAGES, MANY_PAGES] = sized([30, 300], [2, 2]);
const SAMPLE_EVERY_MS = 20;

async function timeRow(gateway: Gateway, route: Route, folder: string): Promise<Row> {
  const { name, unit, size } = route;
  const small = converting(gateway, await sampleOf(route, sized(size, 2), folder));
  const large = IS_TINY ? small : converting(gateway, await sampleOf(route, 10 * size, folder));
  const [largeMs, smallMs] = await alternate(RUNS, large, small);
  return within(`${name}, ${10 * size} ${unit}`, `${size}`, largeMs, smallMs, MOST_TIME);
}

/** The most that the gateway, its converter and their programs hold together during one run. */
async function peakBytes(contender: Contender): Promise<number> {
  const running = timeOnce(contender).then(() => true);
  let peak = 0;
  do {
    const held = descendants(process.pid).reduce((sum, pid) => sum + residentBytes(pid), 0);
    peak = Math.max(peak, held);
  } while (!(await Promise.race([running, sleep(SAMPLE_EVERY_MS, false)])));
  return peak;
}

/** On a gateway of its own, since a process keeps the memory that an earlier job took. */
async function memoryRow(route: Route, folder: string): Promise<Row> {
  const [few, many] = [await sampleOf(route, FEW_PAGES, folder), await sampleOf(route, MANY_PAGES, folder)];
  return withGateway(SETTINGS, async (gateway) => {
    await timeOnce(converting(gateway, few));
    const before = await peakBytes(converting(gateway, few));
    const after = await peakBytes(converting(gateway, many));
    return {
      ...within(`${route.name}, ${MANY_PAGES} pages, peak memory`, `${FEW_PAGES}`, after, before, MOST_MEMORY),
      ours: megabytes(after),
      theirs: megabytes(before),
      figure: `${(after / before).toFixed(2)}x its memory`,
    };
  });
}

export async function run(folder: string): Promise<Row[]> {
  const rows: Row[] = [];
  await withGateway(SETTINGS, async (gateway) => {
    for (const route of [...TO_PDF, ...FROM_PDF]) rows.push(await timeRow(gateway, route, folder));
  });
  for (const route of sized(RENDERINGS, RENDERINGS.slice(0, 1))) rows.push(await memoryRow(route, folder));
  return rows;
}
