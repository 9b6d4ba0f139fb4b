import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { readText } from './decode.ts';
import { renderFixedPitch } from './pages.ts';

// eslint-disable-next-line no-control-regex -- logs saved from a terminal keep its colour codes
const TERMINAL_COLOURS = /\x1b\[[\d;]*[mK]/g;

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const text = await readText(part, context);
  return renderFixedPitch(text.replace(TERMINAL_COLOURS, ''), part, context);
}
