import { isUtf8 } from 'node:buffer';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { cluesIn } from '../text/clues.ts';
import { decodeText, type EncodingHints } from '../text/decode.ts';

/** Names that are not UTF-8 share one code page, which shows better in all of them than in each. */
async function decodeTogether(names: Buffer[], hints: EncodingHints): Promise<string[]> {
  const legacy = names.filter((name) => !isUtf8(name));
  const lines = legacy.map((name) => name.toString('latin1').replaceAll('\n', ' ')).join('\n');
  const decoded = (await decodeText(Buffer.from(lines, 'latin1'), hints)).split('\n').reverse();
  return names.map((name) => (isUtf8(name) ? undefined : decoded.pop()) ?? name.toString());
}

/** As the entry's part is called. */
function asPartName(name: string): string {
  return name.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
}

/** A first reading, before the files are unpacked. `settleNames` follows it. */
export async function decodeNames(names: Buffer[], { options, workspace }: UnpackContext): Promise<string[]> {
  const decoded = await decodeTogether(names, { fallback: options.encoding });
  for (const [index, raw] of names.entries()) {
    if (!isUtf8(raw)) workspace.rawNames.set(asPartName(decoded[index] ?? ''), raw);
  }
  return decoded;
}

/** Reads the names of an unpacked archive once more, now that all of them and the texts in it are clues. */
export async function settleNames(archive: FilePart, context: UnpackContext): Promise<undefined> {
  const { rawNames } = context.workspace;
  const guessed = archive.children.flatMap((child) => {
    const raw = rawNames.get(child.name);
    return raw ? [{ child, raw }] : [];
  });
  const names = await decodeTogether(
    guessed.map(({ raw }) => raw),
    { fallback: context.options.encoding, clues: () => cluesIn(archive, context) },
  );
  for (const [index, { child, raw }] of guessed.entries()) {
    child.name = asPartName(names[index] ?? child.name);
    rawNames.set(child.name, raw);
  }
}
