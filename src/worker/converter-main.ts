// The program that runs in each converter process.
import { inspect } from 'node:util';
import type { Conversion } from '../convert/conversion.ts';
import { Converter } from '../convert/converter.ts';
import { toFailure } from '../errors.ts';
import type { ConverterMessage } from './converter-messages.ts';

const converter = new Converter(send);

function send(message: ConverterMessage): void {
  process.send?.(message);
}

function traceOf(error: unknown): string {
  if (!(error instanceof Error)) return inspect(error);
  return `${error.stack}${error.cause === undefined ? '' : `\ncaused by ${traceOf(error.cause)}`}`;
}

process.on('message', (conversion: Conversion) => {
  converter
    .convert(conversion, (percent) => send({ type: 'progress', percent }))
    .then(
      (converted) => send({ type: 'converted', converted }),
      (error: unknown) => send({ type: 'failed', failure: toFailure(error), cause: traceOf(error) }),
    );
});

// A service manager signals every process of the service. When to stop is for the worker to say, which is draining.
process.on('SIGTERM', () => undefined);
process.title = 'docgate-converter';
await converter.warm();
