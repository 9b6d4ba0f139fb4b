import { isUtf8 } from 'node:buffer';
import { decodeText } from '../text/decode.ts';

/** Names that are not UTF-8 share one code page, which shows better in all of them than in each. */
export async function decodeNames(names: Buffer[], encoding: string | undefined): Promise<string[]> {
  const legacy = names.filter((name) => !isUtf8(name));
  const lines = legacy.map((name) => name.toString('latin1').replaceAll('\n', ' ')).join('\n');
  const decoded = (await decodeText(Buffer.from(lines, 'latin1'), { fallback: encoding })).split('\n').reverse();
  return names.map((name) => (isUtf8(name) ? undefined : decoded.pop()) ?? name.toString());
}
