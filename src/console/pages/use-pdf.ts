import type * as PdfJs from 'pdfjs-dist/legacy/build/pdf.mjs';
import { useState } from 'preact/hooks';
import { GATEWAY_URL } from '../api/session.ts';
import { useLoad, type Load } from '../api/use-load.ts';
import { readRange } from './stored-file.ts';

export type Pdf = PdfJs.PDFDocumentProxy;

const CHUNK = 512 * 1024;

export function isLocked(error: unknown): boolean {
  return error instanceof Error && error.name === 'PasswordException';
}

/** Reads only the bytes that are needed, and stays open until `signal` aborts. `onLost` hears of a read that fails. */
async function openPdf(fileId: string, signal: AbortSignal, onLost: (error: unknown) => void): Promise<Pdf> {
  const folder = `${GATEWAY_URL}/console/`;
  const [pdfjs, first] = await Promise.all([
    // package.json pins its version: 5.4.624 shares one page count among all open documents, and the editor opens many.
    import(`${folder}pdf.js`) as Promise<typeof PdfJs>,
    readRange(fileId, [0, CHUNK], signal),
  ]);
  signal.throwIfAborted();
  const range = new pdfjs.PDFDataRangeTransport(first.size, first.bytes, true);
  range.requestDataRange = (start: number, end: number): void => {
    readRange(fileId, [start, end], signal).then(
      ({ bytes }) => range.onDataRange(start, bytes),
      (error: unknown) => signal.aborted || onLost(error),
    );
  };
  pdfjs.GlobalWorkerOptions.workerSrc = `${folder}pdf-worker.js`;
  const task = pdfjs.getDocument({
    range,
    rangeChunkSize: CHUNK,
    disableAutoFetch: true,
    disableStream: true,
    isEvalSupported: false,
    cMapUrl: folder,
    standardFontDataUrl: folder,
    wasmUrl: folder,
  });
  signal.addEventListener('abort', () => void task.destroy());
  return task.promise;
}

/** A stored PDF, open for as long as the component is shown. */
export function usePdf(fileId: string): Load<Pdf> {
  const [round, setRound] = useState(0);
  const [lost, setLost] = useState<{ key: string; error: unknown }>();
  const key = `${fileId} ${round}`;
  const { value, error } = useLoad((signal) => openPdf(fileId, signal, (error) => setLost({ key, error })), [key]);
  // PDF.js would wait for the lost bytes for ever, so the document is opened anew.
  const reload = (): void => setRound(round + 1);
  return lost?.key === key ? { error: lost.error, reload } : { value, error, reload };
}
