// A save that appends, breaks off or overwrites without shortening leaves several PDFs in one file. Their objects
// have the same numbers, so they must never be read together.

/** Whether the bytes from here on lie in a stream, as those of an attached PDF do. */
function isInStream(text: string, at: number): boolean {
  if (/stream\r?\n$/.test(text.slice(Math.max(0, at - 8), at)) && !/endstream\s*$/.test(text.slice(at - 11, at)))
    return true;
  let open = 0;
  for (const [word] of text.slice(at).matchAll(/endstream|>>\s*stream/g)) {
    open += word === 'endstream' ? -1 : 1;
    if (open < 0) return true;
  }
  return false;
}

// Each costs a pass over the file.
const MOST_HEADERS = 16;

/** The file, cut before each header that starts another PDF. */
export function piecesOf(bytes: Buffer): Buffer[] {
  if (bytes.indexOf('%PDF-', 1) < 0) return [bytes];
  const text = bytes.toString('latin1');
  const headers = [...text.matchAll(/%PDF-\d\.\d\s/g)].map(({ index }) => index).filter((at) => at > 0);
  const starts = [0, ...headers.slice(-MOST_HEADERS).filter((at) => !isInStream(text, at))];
  return starts.map((start, at) => bytes.subarray(start, starts[at + 1]));
}

/** The file up to an end mark, if what follows is no update of it but the rest of a longer file. */
export function beforeRemains(bytes: Buffer): Buffer | undefined {
  if (bytes.indexOf('%%EOF') === bytes.lastIndexOf('%%EOF')) return undefined;
  const text = bytes.toString('latin1');
  for (const { index, 0: mark } of [...text.matchAll(/startxref\s+[1-9]\d*\s+%%EOF/g)].slice(0, MOST_HEADERS)) {
    const rest = text.slice(index + mark.length);
    const isUpdate =
      /^([\s\0]|%.*[\r\n])*(\d+\s+\d+\s+obj|xref)/.test(rest.slice(0, 200)) || /\/Prev\s+\d+\s*[/>]/.test(rest);
    if (!isUpdate && rest.includes('startxref')) return bytes.subarray(0, index + mark.length);
  }
  return undefined;
}
