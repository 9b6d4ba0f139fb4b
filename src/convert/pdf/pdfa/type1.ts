// Lists the glyphs of a Type 1 font program (Adobe Type 1 Font Format, chapter 7: encryption).
// It deciphers the binary form of the private part, not the hexadecimal one, and reads no outlines.

// The constants of the Type 1 format's "eexec" cipher.
const SEED = 55665;
const FACTOR = 52845;
const ADDEND = 22719;

function decipher(bytes: Buffer): string {
  let state = SEED;
  const plain = Uint8Array.from(bytes, (byte) => {
    const clear = byte ^ (state >> 8);
    state = ((byte + state) * FACTOR + ADDEND) & 0xffff;
    return clear;
  });
  return Buffer.from(plain).toString('latin1');
}

/** The names of a Type 1 program's glyphs, each with its slash. `clearBytes` is the length of its unciphered start. */
export function glyphNames(program: Buffer, clearBytes: number): string[] {
  const text = decipher(program.subarray(clearBytes));
  const entry = /(\/[^\s/]+)\s+(\d+)\s+(?:RD|-\|) /g;
  const names: string[] = [];
  entry.lastIndex = text.indexOf('/CharStrings');
  if (entry.lastIndex < 0) return names;
  for (let found = entry.exec(text); found; found = entry.exec(text)) {
    if (found[1] && found[1] !== '/.notdef') names.push(found[1]);
    entry.lastIndex += Number(found[2]);
  }
  return names;
}
