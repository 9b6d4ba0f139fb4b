import { constants } from 'node:os';
import type { Converted } from '../convert/report.ts';
import { DocgateError, messageOf, toFailure } from '../errors.ts';
import { sandboxMode } from '../sandbox/sandbox.ts';
import { convertConfined } from './convert-confined.ts';

export interface Flags {
  output: string;
  template: string;
  param?: string[];
  json?: boolean;
}

const CLEAR_LINE = '\r\u001b[K';

function parseParameters(pairs: string[]): Record<string, string> {
  const entries = pairs.map((pair): [string, string] => {
    const at = pair.indexOf('=');
    if (at < 1) throw new DocgateError('INVALID_REQUEST', 'Write each -p as NAME=VALUE, such as -p merge=false.');
    return [pair.slice(0, at), pair.slice(at + 1)];
  });
  return Object.fromEntries(entries);
}

/** Names come from documents, and must not steer the terminal. */
function printLine(stream: NodeJS.WriteStream, line: string): void {
  stream.write(`${line.replace(/\p{Cc}/gu, ' ')}\n`);
}

function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

function printSummary({ results, warnings }: Converted): void {
  for (const { part, message } of warnings) printLine(process.stderr, `warning: ${part ? `${part}: ` : ''}${message}`);
  for (const { path, pages } of results) {
    printLine(process.stdout, pages ? `${path} (${pages} ${pages === 1 ? 'page' : 'pages'})` : path);
  }
}

async function convertWithProgress(files: string[], { output, template, param = [] }: Flags): Promise<Converted> {
  const show = (text: string): void => {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + text);
  };
  const onProgress = (percent: number): void => show(`Converting: ${percent}%`);
  const convert = sandboxMode() === 'off' ? (await import('../convert/convert-files.ts')).convert : convertConfined;
  try {
    return await convert({ files, output, template, parameters: parseParameters(param), onProgress });
  } finally {
    show('');
  }
}

export async function runConvert(files: string[], flags: Flags): Promise<void> {
  // Exiting, unlike dying of the signal, removes the temporary files.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
  try {
    const converted = await convertWithProgress(files, flags);
    if (flags.json) printJson(converted);
    else printSummary(converted);
  } catch (error) {
    const failure = { code: toFailure(error).code, message: messageOf(error) };
    if (flags.json) printJson({ error: failure });
    printLine(process.stderr, `${failure.code}: ${failure.message}`);
    process.exitCode = ['INVALID_REQUEST', 'UNKNOWN_TEMPLATE'].includes(failure.code) ? 2 : 1;
  }
}
