// PDFium sees no files, and its own fonts are Latin only. This lends it installed fonts for those a PDF does not embed.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { WrappedPdfiumModule } from '@embedpdf/pdfium';
import { runtimeOf, type Callback } from './runtime.ts';

// PDFium's own numbers.
const CJK_CHARSETS: Record<number, string> = { 128: 'JP', 129: 'KR', 134: 'SC', 136: 'TC' };
const SYMBOL_CHARSET = 2;
const FIXED_PITCH = 1;
const SERIF = 16;
const COLLECTION_TAG = 0x74746366;

const BOLD_FROM = 600;
const MATCH_TIMEOUT_MS = 30_000;

interface Face {
  file: Buffer;
  /** Where it starts, if the file is a collection. */
  offset: number;
}

/** Liberation has the widths of the three families that are most often left out. */
function familyFor(name: string, charset: number, pitch: number): string {
  if (charset in CJK_CHARSETS) return `Noto Sans CJK ${CJK_CHARSETS[charset]}`;
  if (pitch & FIXED_PITCH || /courier/i.test(name)) return 'Liberation Mono';
  return pitch & SERIF || /times/i.test(name) ? 'Liberation Serif' : 'Liberation Sans';
}

function findFace(family: string, style: string, files: Map<string, Buffer>): Face | undefined {
  const format = '%{file}\t%{index}\t%{family}';
  const { stdout } = spawnSync('fc-match', ['--format', format, family + style], { timeout: MATCH_TIMEOUT_MS });
  const [path = '', index, found] = String(stdout).split('\t');
  if (!found?.includes(family)) return undefined;
  const file = files.get(path) ?? readFileSync(path);
  files.set(path, file);
  return { file, offset: file.readUInt32BE(0) === COLLECTION_TAG ? file.readUInt32BE(12 + 4 * Number(index)) : 0 };
}

export function useSystemFonts(library: WrappedPdfiumModule, heap: () => Uint8Array): void {
  const runtime = runtimeOf(library);
  const files = new Map<string, Buffer>();
  const faces: Face[] = [];
  // A handle is a place in `faces`, counted from 1. For 0, PDFium takes a font of its own.
  const handles = new Map<string, number>();

  const mapFont: Callback = (_self, weight, italic, charset, pitch, nameAt) => {
    const name = runtime.UTF8ToString(nameAt);
    if (charset === SYMBOL_CHARSET && /symbol|dings|dingbats/i.test(name)) return 0;
    const family = familyFor(name, charset, pitch);
    const style = (weight >= BOLD_FROM || /bold/i.test(name) ? ':bold' : '') + (italic ? ':italic' : '');
    if (!handles.has(family + style)) {
      const face = findFace(family, style, files);
      handles.set(family + style, face ? faces.push(face) : 0);
    }
    return handles.get(family + style);
  };
  const getFontData: Callback = (_self, handle, table, target, room) => {
    const face = faces[handle - 1];
    if (!face || (table !== 0 && !(table === COLLECTION_TAG && face.offset))) return 0;
    // PDFium tells which face of a collection is meant from the difference of the two sizes.
    const data = face.file.subarray(table === 0 ? face.offset : 0);
    if (target && room >= data.length) heap().set(data, target);
    return data.length;
  };
  // PDFium caches fonts by this name.
  const getFaceName: Callback = (_self, handle, target, room) => {
    const name = Buffer.from(`installed-${handle}\0`);
    if (target && room >= name.length) heap().set(name, target);
    return name.length;
  };

  // FPDF_SYSFONTINFO: version, Release, EnumFonts, MapFont, GetFont, GetFontData, GetFaceName, GetFontCharset, DeleteFont.
  const [map, data, name] = [
    runtime.addFunction(mapFont, 'iiiiiiii'),
    runtime.addFunction(getFontData, 'iiiiii'),
    runtime.addFunction(getFaceName, 'iiiii'),
  ];
  const info = Uint32Array.of(1, 0, 0, map, 0, data, name, 0, 0);
  const address = library.pdfium.wasmExports.malloc(info.byteLength);
  heap().set(new Uint8Array(info.buffer), address);
  library.FPDF_SetSystemFontInfo(address);
}
