// A thread with a PDFium of its own. It does what it is sent, in order. Any error ends it.
import { on } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { FileRenderer } from '../../pdf/render/file-renderer.ts';
import { loadPdfium } from '../../pdf/render/pdfium.ts';
import { doTask } from './page-tasks.ts';
import type { PageRequest } from './page-threads.ts';

if (!parentPort) throw new Error('This module runs only as a thread.');
await loadPdfium();
parentPort.postMessage('ready');

let open: FileRenderer | undefined;
for await (const [request] of on(parentPort, 'message') as AsyncIterable<[PageRequest | 'close']>) {
  if (request === 'close') {
    open?.close();
    open = undefined;
    continue;
  }
  if (request.file) open = await FileRenderer.open(request.file);
  if (!open) throw new Error('No file is open.');
  parentPort.postMessage(await doTask(open.forNextPage(), request.pageIndex, request.task));
}
