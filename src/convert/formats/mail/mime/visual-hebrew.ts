const VISUAL_LABEL = /^(iso[-_]?8859[-_]8(-e)?|visual|hebrew)$/i;
const LEFT_TO_RIGHT = /&#?\w+;|[A-Za-z\d](?:[\w .,:/@+%'-]*[A-Za-z\d])?|./gu;
const MIRRORED: Record<string, string> = { '(': ')', ')': '(', '[': ']', ']': '[' };

/** Most programs that use the visual label send logical order. The five letters that only end words tell which. */
function isVisual(text: string): boolean {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return count(/(?<![א-ת])[ךםןףץ][א-ת]/g) > count(/[א-ת][ךםןףץ](?![א-ת])/g);
}

function reverse(line: string): string {
  if (!/[א-ת]/.test(line)) return line;
  return (line.match(LEFT_TO_RIGHT) ?? [])
    .reverse()
    .map((piece) => MIRRORED[piece] ?? piece)
    .join('');
}

/** Old Hebrew mail stores each line as it is seen, from left to right. Tags stay as they are. */
export function toLogicalOrder(text: string, charset: string): string {
  if (!VISUAL_LABEL.test(charset) || !isVisual(text)) return text;
  return text.replace(/<[^<>]*>|[^<>\r\n]+/g, (run) => (run.startsWith('<') ? run : reverse(run)));
}
