// The confined process of `docgate convert`. It gets one order, and is killed once its results have been taken.
import { convertIn } from '../convert/convert-files.ts';
import { messageOf, toFailure } from '../errors.ts';
import type { ConvertMessage, ConvertOrder } from './convert-confined.ts';

function send(message: ConvertMessage): void {
  process.send?.(message);
}

process.on('message', ({ workDir, inputs, ...options }: ConvertOrder) => {
  convertIn(workDir, inputs, { ...options, onProgress: (percent) => send({ percent }) }).then(
    (converted) => send({ converted }),
    (error: unknown) => send({ failure: { code: toFailure(error).code, message: messageOf(error) } }),
  );
});
