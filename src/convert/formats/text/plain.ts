import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { readText } from './decode.ts';
import { renderFixedPitch } from './pages.ts';

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  return renderFixedPitch(await readText(part, context), part, context);
}
