import type { Conversion, Converted, ProgressListener } from './conversion.ts';
import { runFlow } from './flow/run.ts';
import { preloadFormats } from './formats/registry.ts';

/** Long-lived, for one conversion at a time. */
export class Converter {
  #running: Promise<unknown> = Promise.resolve();

  /** Throws a `DocgateError` for a fault of the input. */
  convert(conversion: Conversion, onProgress: ProgressListener = () => undefined): Promise<Converted> {
    const converted = this.#running.then(() => runFlow(conversion, onProgress));
    this.#running = converted.catch(() => undefined);
    return converted;
  }

  /** Loads the common libraries, so that the first conversion need not wait for them. */
  async warm(): Promise<void> {
    await preloadFormats();
    await import('./flow/assemble.ts');
  }

  /** Settles once the conversion in hand has ended. */
  async close(): Promise<void> {
    await this.#running;
  }
}
