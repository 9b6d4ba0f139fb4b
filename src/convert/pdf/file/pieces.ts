// A save that appends, breaks off or overwrites without shortening leaves several PDFs in one file. Their objects
// have the same numbers, so they must never be read together. The file may be huge, so it is never copied into a text.

// Each costs a pass over the file.
const MOST_HEADERS = 16;
// Enough for a keyword, a number and the white space around them.
const NEARBY = 200;

function* placesOf(word: string, bytes: Buffer, from: number): Iterable<number> {
  for (let at = bytes.indexOf(word, from); at >= 0; at = bytes.indexOf(word, at + 1)) yield at;
}

function textBefore(bytes: Buffer, at: number): string {
  return bytes.toString('latin1', Math.max(0, at - NEARBY), at);
}

function textFrom(bytes: Buffer, at: number): string {
  return bytes.toString('latin1', at, at + NEARBY);
}

/** Whether the bytes from here on lie in a stream, as those of an attached PDF do. */
function isInStream(bytes: Buffer, start: number): boolean {
  if (/(?<!end)stream\r?\n$/.test(textBefore(bytes, start))) return true;
  let open = 0;
  for (const at of placesOf('stream', bytes, start)) {
    const before = textBefore(bytes, at);
    if (before.endsWith('end')) open--;
    else if (before.trimEnd().endsWith('>>')) open++;
    if (open < 0) return true;
  }
  return false;
}

/** The file, cut before each header that starts another PDF. */
export function piecesOf(bytes: Buffer): Buffer[] {
  const headers = [...placesOf('%PDF-', bytes, 1)].filter((at) => /^%PDF-\d\.\d\s/.test(textFrom(bytes, at)));
  const starts = [0, ...headers.slice(-MOST_HEADERS).filter((at) => !isInStream(bytes, at))];
  return starts.map((start, at) => bytes.subarray(start, starts[at + 1]));
}

function isUpdate(bytes: Buffer, start: number): boolean {
  if (/^([\s\0]|%.*[\r\n])*(\d+\s+\d+\s+obj|xref)/.test(textFrom(bytes, start))) return true;
  return [...placesOf('/Prev', bytes, start)].some((at) => /^\/Prev\s+\d+\s*[/>]/.test(textFrom(bytes, at)));
}

/** The file up to an end mark, if what follows is no update of it but the rest of a longer file. */
export function beforeRemains(bytes: Buffer): Buffer | undefined {
  const marks = [...placesOf('%%EOF', bytes, 0)];
  if (marks.length < 2) return undefined;
  const closing = marks.filter((at) => /startxref\s+[1-9]\d*\s+$/.test(textBefore(bytes, at)));
  for (const at of closing.slice(0, MOST_HEADERS)) {
    const end = at + '%%EOF'.length;
    if (!isUpdate(bytes, end) && bytes.includes('startxref', end)) return bytes.subarray(0, end);
  }
  return undefined;
}
