// The fuzzer's command. See "Fuzzing" in CONTRIBUTING.md.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { inputMakers } from './inputs.ts';
import { Random } from './random.ts';
import { WatchedSubject, type Outcome } from './watched-subject.ts';

const FINDINGS = ['INTERNAL', 'CRASH', 'HANG', 'MEMORY'];
// Copies to keep of inputs that fail at the same place.
const MAX_ALIKE = 3;

const { values: options, positionals: replays } = parseArgs({
  allowPositionals: true,
  options: {
    minutes: { type: 'string', default: '20' },
    inputs: { type: 'string', default: 'Infinity' },
    seed: { type: 'string', default: String(Date.now()) },
    only: { type: 'string', default: '' },
    findings: { type: 'string', default: 'out/findings' },
  },
});
const scratch = mkdtempSync(join(tmpdir(), 'docgate-fuzz-'));
const subject = new WatchedSubject();
const alike = new Map<string, number>();

function report(name: string, { code, detail }: Outcome): void {
  const lines = detail.split('\n');
  const ours = lines.filter((line) => line.includes('/dist/'));
  console.log([`${code} ${name}`, lines[0]!.slice(0, 200), ...ours.slice(0, 3)].join('\n  '));
  if (FINDINGS.includes(code)) process.exitCode = 1;
}

function keep(parser: string, path: string, outcome: Outcome): void {
  const place = /\/dist\/.*/.exec(outcome.detail)?.[0] ?? `${parser} ${outcome.detail.slice(0, 80)}`;
  alike.set(place, (alike.get(place) ?? 0) + 1);
  if (alike.get(place)! > MAX_ALIKE) return;
  const kept = join(options.findings, basename(path));
  mkdirSync(options.findings, { recursive: true });
  copyFileSync(path, kept);
  report(kept, outcome);
}

async function fuzz(): Promise<void> {
  const makers = Object.entries(await inputMakers(scratch)).filter(([parser]) => parser.startsWith(options.only));
  const end = Date.now() + Number(options.minutes) * 60_000;
  const counts: Record<string, Record<string, number>> = {};
  let index = 0;
  for (; index < Number(options.inputs) && Date.now() < end; index++) {
    const [parser, make] = makers[index % makers.length]!;
    const { reader, extension, bytes } = make(new Random(`${options.seed} ${index}`));
    // The name says how to replay the file.
    const path = join(scratch, `${reader}.${options.seed}-${index}.${extension}`);
    writeFileSync(path, bytes);
    const outcome = await subject.run({ reader, path });
    if (FINDINGS.includes(outcome.code)) keep(parser, path, outcome);
    rmSync(path);
    const count = (counts[parser] ??= {});
    count[outcome.code] = (count[outcome.code] ?? 0) + 1;
  }
  console.log(JSON.stringify({ seed: options.seed, inputs: index, counts }));
}

async function replay(file: string): Promise<void> {
  const path = join(scratch, basename(file));
  copyFileSync(file, path);
  report(file, await subject.run({ reader: basename(file).split('.')[0]!, path }));
}

try {
  if (replays.length === 0) await fuzz();
  for (const file of replays) await replay(file);
} finally {
  await subject.close();
  rmSync(scratch, { recursive: true });
}
