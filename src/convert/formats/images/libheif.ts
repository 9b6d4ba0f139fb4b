// Reads the pictures of a HEIC with libheif, which turns and mirrors them as the file says.
import { createRequire } from 'node:module';

type Handle = { readonly kind: 'handle' };

interface Failure {
  code: unknown;
  message?: string;
}

interface Decoded {
  image: unknown;
  /** `data` lies in the library's memory, in rows of `stride` bytes. */
  channels: [{ width: number; height: number; stride: number; data: Uint8Array }];
}

/** The functions of the package that are used here. It has no types for them. */
interface Library {
  heif_error_code: { heif_error_Ok: unknown };
  heif_colorspace: { heif_colorspace_RGB: unknown };
  heif_chroma: { heif_chroma_interleaved_RGB: unknown; heif_chroma_interleaved_RGBA: unknown };
  heif_context_alloc(): unknown;
  heif_context_free(context: unknown): void;
  heif_context_read_from_memory(context: unknown, file: Uint8Array): Failure;
  heif_js_context_get_list_of_top_level_image_IDs(context: unknown): number[] | Failure;
  heif_js_context_get_image_handle(context: unknown, id: number): Handle | Failure;
  heif_image_handle_get_width(handle: Handle): number;
  heif_image_handle_get_height(handle: Handle): number;
  heif_image_handle_has_alpha_channel(handle: Handle): number;
  heif_image_handle_release(handle: Handle): void;
  heif_js_decode_image2(handle: Handle, colourSpace: unknown, chroma: unknown): Decoded | Failure;
  heif_image_release(image: unknown): void;
}

const library = createRequire(import.meta.url)('libheif-js/wasm-bundle') as Library;

export interface Pixels {
  width: number;
  height: number;
  /** RGB, with or without opacity. */
  channels: 3 | 4;
  data: Uint8Array;
}

function errorOf({ message }: Failure): Error {
  return new Error(message || 'the HEIC cannot be read');
}

function orThrow<T extends object>(answer: T | Failure): T {
  if ('code' in answer) throw errorOf(answer);
  return answer;
}

type Use<T> = (pixels: Pixels) => Promise<T>;

/** Copying the pixels out of the library's memory would take as long as coding them, so they are lent. */
async function lendPixels<T>(handle: Handle, use: Use<T>): Promise<T> {
  const { heif_chroma_interleaved_RGB: rgb, heif_chroma_interleaved_RGBA: rgba } = library.heif_chroma;
  const channels = library.heif_image_handle_has_alpha_channel(handle) ? 4 : 3;
  const colourSpace = library.heif_colorspace.heif_colorspace_RGB;
  const decoded = orThrow(library.heif_js_decode_image2(handle, colourSpace, channels === 4 ? rgba : rgb));
  try {
    const [{ width, height, stride, data }] = decoded.channels;
    const rowBytes = width * channels;
    if (stride > rowBytes) {
      for (let y = 1; y < height; y++) data.copyWithin(y * rowBytes, y * stride, y * stride + rowBytes);
    }
    return await use({ width, height, channels, data: data.subarray(0, rowBytes * height) });
  } finally {
    library.heif_image_release(decoded.image);
  }
}

class HeicReader {
  readonly #context = library.heif_context_alloc();

  /** Answers with the ids of the file's pictures. */
  open(file: Uint8Array): number[] {
    const outcome = library.heif_context_read_from_memory(this.#context, file);
    if (outcome.code !== library.heif_error_code.heif_error_Ok) throw errorOf(outcome);
    const ids = orThrow(library.heif_js_context_get_list_of_top_level_image_IDs(this.#context));
    if (ids.length === 0) throw new Error('the HEIC has no picture');
    return ids;
  }

  /** `checkSize` hears the count of pixels before they are decoded, and may throw. They last until `use` ends. */
  async read<T>(id: number, checkSize: (pixels: number) => void, use: Use<T>): Promise<T> {
    const handle = orThrow(library.heif_js_context_get_image_handle(this.#context, id));
    try {
      checkSize(library.heif_image_handle_get_width(handle) * library.heif_image_handle_get_height(handle));
      return await lendPixels(handle, use);
    } finally {
      library.heif_image_handle_release(handle);
    }
  }

  close(): void {
    library.heif_context_free(this.#context);
  }
}

let lastTurn: Promise<unknown> = Promise.resolve();

/** One file at a time, since the library's memory must not grow while pixels in it are lent. */
export function withHeicReader<T>(work: (reader: HeicReader) => Promise<T>): Promise<T> {
  const turn = lastTurn.then(() => {
    const reader = new HeicReader();
    return work(reader).finally(() => reader.close());
  });
  lastTurn = turn.then(
    () => undefined,
    () => undefined,
  );
  return turn;
}
