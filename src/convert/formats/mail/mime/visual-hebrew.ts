const VISUAL_LABEL = /^(iso[-_]?8859[-_]8(-e)?|visual|hebrew)$/i;
const LEFT_TO_RIGHT = /&#?\w+;|[A-Za-z\d](?:[\w .,:/@+%'-]*[A-Za-z\d])?|./gu;
const MIRRORED: Record<string, string> = { '(': ')', ')': '(', '[': ']', ']': '[' };

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0;
}

/** Most programs that use the visual label send logical order. The five letters that only end words tell which. */
function isVisual(text: string): boolean {
  return count(text, /(?<![א-ת])[ךםןףץ][א-ת]/g) > count(text, /[א-ת][ךםןףץ](?![א-ת])/g);
}

function reverse(line: string): string {
  return (line.match(LEFT_TO_RIGHT) ?? [])
    .reverse()
    .map((piece) => MIRRORED[piece] ?? piece)
    .join('');
}

/** In a line that is mostly in Latin letters, only the Hebrew phrases run from the right. */
function reorder(line: string): string {
  return count(line, /[א-ת]/g) > count(line, /[a-z]/gi)
    ? reverse(line)
    : line.replace(/[א-ת]([^a-z]*[א-ת])?/gi, reverse);
}

/** Old Hebrew mail stores each line as it is seen, from left to right. Tags stay as they are. */
export function toLogicalOrder(text: string, charset: string): string {
  if (!VISUAL_LABEL.test(charset) || !isVisual(text)) return text;
  return text.replace(/<[^<>]*>|[^<>\r\n]+/g, (run) => (run.startsWith('<') ? run : reorder(run)));
}
