import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { readText } from './decode.ts';
import { checkTextSize, renderFixedPitch } from './pages.ts';

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  checkTextSize(part, context);
  return renderFixedPitch(await readText(part, context), part, context);
}
