// Deeper than this, indentation would leave no room on the line.
const DEEPEST = 24;

export function newLine(depth: number): string {
  return `\n${'  '.repeat(Math.min(depth, DEEPEST))}`;
}
