// The program that runs in each converter process.
import { inspect } from 'node:util';
import { Converter } from '../convert/converter.ts';
import { engineNews } from '../convert/engines/engine-news.ts';
import type { Conversion } from '../convert/flow/conversion.ts';
import type { ConverterMessage, ConverterOrder } from './converter-messages.ts';
import { converterFailure } from './full-disk.ts';
import { WorkFolders } from './work-folders.ts';

// Each message wakes the gateway, so those that come this soon after the last wait for the next. A small job sends one.
const QUIET_TIME = 20;
// Loading the common formats takes half a second of a core, which the first jobs after a start must not wait for.
const IDLE_BEFORE_WARMING = 5000;
let held: ConverterMessage[] = [];
let sentAt = 0;
let timer: NodeJS.Timeout | undefined;

function flush(): void {
  clearTimeout(timer);
  timer = undefined;
  sentAt = performance.now();
  process.send?.(held);
  held = [];
}

function send(message: ConverterMessage): void {
  if (message.type === 'converted' || message.type === 'failed') {
    held = [...held.filter(({ type }) => type !== 'progress'), message];
    return flush();
  }
  held.push(message);
  if (performance.now() - sentAt > QUIET_TIME) flush();
  else timer ??= setTimeout(flush, QUIET_TIME);
}

const converter = new Converter(send);
engineNews.on('news', (engine, news) => send({ type: 'engineNews', engine, news }));
const folders = new WorkFolders();

function traceOf(error: unknown): string {
  if (!(error instanceof Error)) return inspect(error);
  return `${error.stack}${error.cause === undefined ? '' : `\ncaused by ${traceOf(error.cause)}`}`;
}

let warming: NodeJS.Timeout | undefined;

function warmWhenIdle(): void {
  clearTimeout(warming);
  // A format that cannot be loaded fails the job that needs it.
  warming = setTimeout(() => void converter.warm().catch(() => undefined), IDLE_BEFORE_WARMING).unref();
}

async function convert(conversion: Conversion): Promise<void> {
  // A death before the start is held against no job, so no document may be touched until then.
  await started;
  clearTimeout(warming);
  sentAt = performance.now();
  try {
    folders.open(conversion.workDir);
    const converted = await converter.convert(conversion, (percent) => send({ type: 'progress', percent }));
    send({ type: 'converted', converted });
  } catch (error) {
    send({ type: 'failed', failure: converterFailure(error), cause: traceOf(error) });
  }
}

process.on('message', (order: ConverterOrder) => {
  if ('clear' in order) {
    warmWhenIdle();
    return folders.clear(order.clear);
  }
  converter.cores = order.cores;
  if (order.conversion) void convert(order.conversion);
});

// A service manager signals every process of the service. When to stop is for the worker to say, which is draining.
process.on('SIGTERM', () => undefined);
process.title = 'docgate-converter';
const started = converter.start().then(() => {
  held.push({ type: 'started' });
  flush();
  warmWhenIdle();
});
await started;
