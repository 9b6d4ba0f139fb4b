import type { MailAttachment } from '../mail.ts';

const BLOCK = /^begin [0-7]{3,4} (.+)\r?\n((?:[ -`]*\r?\n)+?)end[ \t]*$/gm;

function decodeLine(line: string): Buffer {
  // Mail systems trim the spaces that stand for zero at the end of a line.
  const sixBits = (at: number): number => ((line.charCodeAt(at) || 32) - 32) & 63;
  const bytes = Buffer.alloc(sixBits(0) + 2);
  for (let at = 0; 3 * at < sixBits(0); at++) {
    const group = [1, 2, 3, 4].reduce((bits, place) => (bits << 6) | sixBits(4 * at + place), 0);
    bytes.writeUIntBE(group, 3 * at, 3);
  }
  return bytes.subarray(0, -2);
}

/** Takes the uuencoded files out of a text. */
export function extractUuencoded(whole: string): { text: string; files: MailAttachment[] } {
  const files: MailAttachment[] = [];
  const text = whole.replace(BLOCK, (_, name: string, lines: string) => {
    files.push({ name: name.trim(), content: Buffer.concat(lines.split(/\r?\n/).map(decodeLine)) });
    return '';
  });
  return { text, files };
}
