import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Row, Suite } from './compare.ts';
import { together } from './service/client.ts';
import { table } from './table.ts';
import { IS_TINY } from './size.ts';

// Each suite is the file of its name in this folder.
const SUITES = new Map([
  ['post', 'post'],
  ['office', 'engines'],
  ['mail', 'engines'],
  ['proof', 'engines'],
  ['pictures', 'files'],
  ['merge', 'files'],
  ['render', 'files'],
  ['ocr', 'engines'],
  ['throughput', 'service'],
  ['latency', 'service'],
  ['store', 'service'],
  ['claims', 'service'],
  ['start', 'service'],
  ['command', 'files'],
  ['limits', 'files'],
  ['soak', 'service'],
  ['linear', 'routes'],
  ['release', 'release'],
]);

async function rowsOf(name: string): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), `docgate-bench-${name}-`));
  const start = performance.now();
  try {
    const { run } = (await import(`./${SUITES.get(name)}/${name}.js`)) as { run: Suite };
    const rows = await run(folder);
    console.error(
      `${IS_TINY ? 'Checked' : 'Measured'} ${name} in ${((performance.now() - start) / 1000).toFixed(0)} s`,
    );
    return rows;
  } catch (error) {
    // The other suites still have something to say.
    console.error(`Could not measure ${name}:`, error);
    process.exitCode = 1;
    return [{ work: name, against: '', ours: '', theirs: '', figure: 'could not be measured', target: '', met: false }];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** No time counts at the tiny size, so each core takes suites. Some count their child processes, so each has its own. */
async function checkSideBySide(names: string[]): Promise<void> {
  const waiting = [...names];
  await together(availableParallelism(), async () => {
    for (let name = waiting.shift(); name; name = waiting.shift()) {
      const [code] = (await once(fork(new URL(import.meta.url), [name, '--tiny']), 'exit')) as [number | null];
      if (code !== 0) process.exitCode = 1;
    }
  });
  console.log(process.exitCode ? 'A suite failed.' : `The outputs of ${names.length} suites are right.`);
}

function hardware(): string {
  const memory = `${(totalmem() / 2 ** 30).toFixed(0)} GiB of memory`;
  return `${availableParallelism()} cores of ${cpus()[0]?.model}, ${memory}, Node.js ${process.versions.node}`;
}

function cells({ work, against, ours, theirs, figure, target, met }: Row): string[] {
  return [work, against, ours, theirs, figure, target, !target && theirs ? '' : met ? 'yes' : '**MISS**'];
}

const asked = process.argv.slice(2).filter((word) => word !== '--tiny');
const unknown = asked.find((name) => !SUITES.has(name));
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". Choose from: ${[...SUITES.keys()].join(', ')}.`);
  process.exit(2);
}

const names = asked.length > 0 ? asked : [...SUITES.keys()];
if (IS_TINY && names.length > 1) {
  await checkSideBySide(names);
} else {
  const rows: Row[] = [];
  for (const name of names) rows.push(...(await rowsOf(name)));
  const head = ['Work', 'Against', 'docgate', 'Peer', 'Result', 'Target', 'Met'];
  if (!IS_TINY) console.log(`${hardware()}\n\n${table([head, ...rows.map(cells)])}`);
}
