// The process in which inputs are read. It is told a file and its reader, and answers with how that ended.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Converter } from '../../src/convert/converter.ts';
import { withStoredRtfFields } from '../../src/convert/formats/office/fields/rtf.ts';
import { leastRtfPages } from '../../src/convert/formats/office/least-pages.ts';
import { Preparation } from '../../src/convert/formats/office/preparation.ts';
import { read as readStoredRtf } from '../../src/convert/proof/readers/rtf.ts';
import type { Template } from '../../src/convert/templates/template.ts';
import { loadTemplate } from '../../src/convert/templates/templates.ts';
import { Documents } from '../../src/doors/soap/documents.ts';
import { RequestReader } from '../../src/doors/soap/request.ts';
import { DocgateError } from '../../src/errors.ts';
import { FrameReader } from '../../src/queue/stomp/frame-reader.ts';
import { readSettings } from '../../src/settings.ts';
import { ROOT } from '../support/command.ts';
import type { Outcome, Task } from './watched-subject.ts';

// Lower than the defaults, so that an input within them is also quick.
const LIMITS = { ...readSettings({}), maxPixels: 4_000_000, maxPages: 200 };
const converter = new Converter();
const templates = new Map<string, Template>();

function inChunks(bytes: Buffer): Buffer[] {
  const size = 1 + (bytes.length % 97) + (bytes.length >> 6);
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}

const READERS: Record<string, (path: string, reader: string) => unknown> = {
  async soap(path): Promise<void> {
    const bytes = readFileSync(path);
    const typeEnd = Math.max(bytes.indexOf('\n'), 0);
    const body = Readable.from(inChunks(bytes.subarray(typeEnd + 1)));
    await new RequestReader(bytes.toString('latin1', 0, typeEnd)).read(
      body,
      new Documents({ add: buffer } as never, 10),
    );
  },
  stomp(path): void {
    const reader = new FrameReader();
    for (const chunk of inChunks(readFileSync(path))) reader.push(chunk);
  },
  // What docgate itself reads of an RTF file, before and after LibreOffice.
  async rtf(path): Promise<void> {
    leastRtfPages(readFileSync(path, 'latin1'));
    withStoredRtfFields(readFileSync(path, 'latin1'), new Preparation({ limits: LIMITS } as never));
    await readStoredRtf({ path, options: {} } as never, () => undefined);
  },
};

async function convert(path: string, id: string): Promise<void> {
  const template = templates.get(id) ?? (await loadTemplate(id, join(ROOT, 'test/fuzz/templates')));
  templates.set(id, template);
  const input = { name: basename(path), path };
  const inputs = id === 'fuzz-merge' ? [input, input] : [input];
  const workDir = mkdtempSync(join(dirname(path), 'work-'));
  try {
    const { warnings } = await converter.convert({ template, parameters: {}, inputs, workDir, limits: LIMITS });
    // The fault of an attachment is only a warning.
    const internal = warnings.find(({ code }) => code === 'INTERNAL');
    if (internal) throw new Error(internal.message);
  } finally {
    rmSync(workDir, { recursive: true });
  }
}

function stackOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause ? stackOf(error.cause) : String(error.stack);
}

async function outcomeOf({ reader, path }: Task): Promise<Outcome> {
  try {
    await (READERS[reader] ?? convert)(path, reader);
    return { code: 'result', detail: '' };
  } catch (error) {
    return { code: error instanceof DocgateError ? error.code : 'INTERNAL', detail: stackOf(error) };
  }
}

Error.stackTraceLimit = 20;
process.on('message', (task: Task) => void outcomeOf(task).then((outcome) => process.send!(outcome)));
process.on('disconnect', () => void converter.close().then(() => process.exit()));
