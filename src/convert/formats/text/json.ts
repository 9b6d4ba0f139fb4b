import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { readText } from './decode.ts';
import { newLine } from './indent.ts';
import { checkTextSize, renderFixedPitch } from './pages.ts';

const STRING_OR_LAYOUT = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g;

/** Changes only the space between tokens: parsing and printing would round big numbers and drop repeated keys. */
function indented(json: string): string {
  try {
    JSON.parse(json);
  } catch {
    return json;
  }
  let depth = 0;
  return json.replace(STRING_OR_LAYOUT, (token) => {
    if (token === '{' || token === '[') return token + newLine(++depth);
    if (token === '}' || token === ']') return newLine(--depth) + token;
    if (token === ',') return token + newLine(depth);
    if (token === ':') return ': ';
    return token.startsWith('"') ? token : token.replace(/\s+/, '');
  });
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  checkTextSize(part, context);
  return renderFixedPitch(indented(await readText(part, context)), part, context);
}
