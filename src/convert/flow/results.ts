import { copyFile } from 'node:fs/promises';
import { win32 } from 'node:path';
import type { Part } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { ResultFile } from '../report.ts';

// File systems allow 255 bytes; this leaves room for a counter and the extension.
const MAX_STEM_BYTES = 200;

/** A name that is safe in a folder or a ZIP, and that no other result has. */
function resultName(part: Part, taken: Set<string>): string {
  const given = part.kind === 'pdf' ? part.source.name : part.name;
  // The Windows flavour splits at both kinds of slash.
  const { name, ext } = win32.parse(given.replace(/[\p{Cc}:*?"<>|]/gu, '_'));
  const cut = new TextDecoder().decode(Buffer.from(name).subarray(0, MAX_STEM_BYTES), { stream: true });
  const stem = cut.replace(/^\.+/, '') || 'document';
  const extension = part.kind === 'pdf' ? '.pdf' : ext;
  let candidate = stem + extension;
  for (let count = 2; taken.has(candidate.toLowerCase()); count++) candidate = `${stem}-${count}${extension}`;
  taken.add(candidate.toLowerCase());
  return candidate;
}

/** Every result is a file of its own in the conversion's folder, so that the caller may move it. */
export async function writeResults(parts: Part[], workspace: Workspace): Promise<ResultFile[]> {
  const taken = new Set<string>();
  const results: ResultFile[] = [];
  for (const part of parts) {
    const result = { name: resultName(part, taken), mediaType: part.mediaType, path: workspace.newPath() };
    if (part.kind === 'pdf') {
      await part.pdf.save(result.path);
      results.push({ ...result, pages: part.pdf.pageCount });
    } else {
      await copyFile(part.path, result.path);
      results.push(result);
    }
  }
  return results;
}
