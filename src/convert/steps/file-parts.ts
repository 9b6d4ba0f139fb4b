import { stat } from 'node:fs/promises';
import type { FilePart, PdfPart } from '../parts/part.ts';

/** A file that is in the conversion's folder already, as a part that `contents` does not show. */
export async function filePartAt(name: string, mediaType: string, path: string): Promise<FilePart> {
  const { size } = await stat(path);
  return { kind: 'file', name, mediaType, size, path, children: [] };
}

/** The name of the PDF's source, with `ending` in place of its extension. */
export function nameAfter({ source }: PdfPart, ending: string): string {
  return source.name.replace(/(?<=.)\.[^./\\]*$/, '') + ending;
}
