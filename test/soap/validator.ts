import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { PYTHON } from '../support/python.ts';

let lxml: ReturnType<typeof start> | undefined;

function start() {
  const child = spawn(PYTHON, ['test/soap/validate.py'], { stdio: ['pipe', 'pipe', 'inherit'] });
  return { input: child.stdin, answers: createInterface(child.stdout)[Symbol.asyncIterator]() };
}

afterAll(() => void lxml?.input.end());

/** Throws unless lxml finds the message valid. Gives its envelope, with any attachments written in as base64. */
export async function validated(contentType: string, body: Buffer) {
  lxml ??= start();
  lxml.input.write(`${JSON.stringify([contentType, body.toString('base64')])}\n`);
  const { xml, error } = JSON.parse((await lxml.answers.next()).value as string) as { xml: string; error?: string };
  if (error) throw new Error(`${error} in ${body.toString('utf8', 0, 2000)}`);
  return xml;
}
