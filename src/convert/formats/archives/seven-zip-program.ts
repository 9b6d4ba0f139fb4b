// 7z-wasm is under the LGPL and holds unRAR code, which may not be used to develop a RAR (WinRAR) compatible archiver.
import { readFile, realpath } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import type { SevenZipModuleFactory } from '7z-wasm';
import { libraryFailure } from '../../damage.ts';

export interface Listeners {
  /** Each line that it prints, errors included. */
  onLine: (line: string) => void;
  /** Takes the standard output as bytes instead. Throwing stops the program. */
  onBytes?: (bytes: Uint8Array) => void;
}

interface OpenStream {
  stream_ops: object;
}

const require = createRequire(import.meta.url);
const factory = require('7z-wasm') as SevenZipModuleFactory;
// Compiling costs far more than unpacking a small archive, so all instances share the code.
const code = await WebAssembly.compile(await readFile(require.resolve('7z-wasm/7zz.wasm')));
const STANDARD_OUTPUT = 1;
const ARCHIVE = '/archive';

function start(onLine: Listeners['onLine']): ReturnType<SevenZipModuleFactory> {
  const options = {
    print: onLine,
    printErr: onLine,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void {
      receive(new WebAssembly.Instance(code, imports));
    },
  };
  return factory(options);
}

/** Runs 7-Zip on one archive, in a WebAssembly instance of its own. No command given here writes a file. */
export async function runSevenZip(args: string[], archive: string, { onLine, onBytes }: Listeners): Promise<void> {
  const path = await realpath(archive);
  const program = await start(onLine);
  program.FS.mkdir('/in');
  program.FS.mount(program.NODEFS, { root: dirname(path) }, '/in');
  // Alone in its folder, or 7-Zip would take the files beside it for further volumes.
  program.FS.symlink(`/in/${basename(path)}`, ARCHIVE);
  if (onBytes) {
    // The documented hook is called once for each byte.
    const output = (program.FS as unknown as { getStream: (fd: number) => OpenStream }).getStream(STANDARD_OUTPUT);
    const write = (_: OpenStream, heap: Int8Array, at: number, length: number): number => {
      onBytes(new Uint8Array(heap.buffer, heap.byteOffset + at, length));
      return length;
    };
    output.stream_ops = { ...output.stream_ops, write };
  }
  // It takes its own exit code for that of the process.
  const { exitCode } = process;
  try {
    program.callMain([...args, '-bd', '-bsp0', '-y', '--', ARCHIVE]);
  } catch (error) {
    // A number is one of its C++ exceptions, which it throws for a password that does not open the index.
    if (typeof error !== 'number') throw libraryFailure(error);
    onLine('ERROR: Cannot open encrypted archive');
  } finally {
    process.exitCode = exitCode;
  }
}
