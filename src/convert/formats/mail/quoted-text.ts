/** Lines of a plain text that are quoted to the same depth, without their marks. */
export interface QuotedRun {
  depth: number;
  text: string;
}

const MARKS = /^>(?: ?>)* ?/;
// Up to this depth the marks leave enough of the line, and stay as they were typed.
const DEEPEST_AS_TYPED = 4;

/** A text with deep quotations in runs, whose depth is to be drawn as bars. Any other text is one run, unchanged. */
export function quotedRuns(text: string): QuotedRun[] {
  const runs: QuotedRun[] = [];
  for (const line of text.split('\n')) {
    const marks = MARKS.exec(line)?.[0] ?? '';
    const depth = marks.replaceAll(' ', '').length;
    const last = runs.at(-1);
    if (last?.depth === depth) last.text += `\n${line.slice(marks.length)}`;
    else runs.push({ depth, text: line.slice(marks.length) });
  }
  return runs.some(({ depth }) => depth > DEEPEST_AS_TYPED) ? runs : [{ depth: 0, text }];
}
