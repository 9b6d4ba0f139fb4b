// Renders a PDF from its file, so that memory does not grow with the pages, and several threads can share one PDF.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import type { Limits } from '../../limits.ts';
import type { View } from '../pages/geometry.ts';
import { allocate, heapOf, loadPdfium } from './pdfium.ts';
import { Renderer } from './renderer.ts';
import { runtimeOf } from './runtime.ts';

// PDFium keeps all that it has read until the document is closed. After this many bytes it is opened anew.
const MOST_KEPT = 16 * 2 ** 20;

/** Plain data, which can be sent to a thread. */
export interface PdfFile {
  path: string;
  views: View[];
  limits: Limits;
}

/** By file descriptor: how many bytes PDFium has read. */
const bytesRead = new Map<number, number>();
let readBlockAddress: number | undefined;

function readBlockFunction(library: WrappedPdfiumModule): number {
  const readBlock = (descriptor: number, position: number, target: number, length: number): number => {
    bytesRead.set(descriptor, (bytesRead.get(descriptor) ?? 0) + length);
    const room = heapOf(library).subarray(target >>> 0, (target >>> 0) + length);
    return Number(readSync(descriptor, room, 0, length, position >>> 0) === length);
  };
  return (readBlockAddress ??= runtimeOf(library).addFunction(readBlock, 'iiiii'));
}

export class FileRenderer {
  readonly #descriptor: number;
  /** The address of an FPDF_FILEACCESS: the file's length, the function that reads it, and its first argument. */
  readonly #access: number;
  #renderer: Renderer | undefined;

  private constructor(
    private readonly library: WrappedPdfiumModule,
    private readonly file: PdfFile,
  ) {
    this.#descriptor = openSync(file.path, 'r');
    const access = Uint32Array.of(fstatSync(this.#descriptor).size, readBlockFunction(library), this.#descriptor);
    this.#access = allocate(library, access.byteLength);
    heapOf(library).set(new Uint8Array(access.buffer), this.#access);
  }

  static async open(file: PdfFile): Promise<FileRenderer> {
    return new FileRenderer(await loadPdfium(), file);
  }

  /** Good for one page: the next call may close it. */
  forNextPage(): Renderer {
    if (this.#renderer && (bytesRead.get(this.#descriptor) ?? 0) < MOST_KEPT) return this.#renderer;
    this.#closeDocument();
    const { library, file } = this;
    this.#renderer = new Renderer(library, library.FPDF_LoadCustomDocument(this.#access, ''), file.views, file.limits);
    bytesRead.delete(this.#descriptor);
    return this.#renderer;
  }

  close(): void {
    try {
      this.#closeDocument();
      this.library.pdfium.wasmExports.free(this.#access);
    } finally {
      bytesRead.delete(this.#descriptor);
      closeSync(this.#descriptor);
    }
  }

  #closeDocument(): void {
    this.#renderer?.close();
    this.#renderer = undefined;
  }
}
