const TAB_STOP = 8;

function expandTabs(line: string): string {
  return line.split('\t').reduce((done, next) => done + ' '.repeat(TAB_STOP - (done.length % TAB_STOP)) + next);
}

/** Breaks after the last space that fits, or inside a word that is longer than a row. */
function* wrap(line: string, columns: number): Generator<string> {
  const characters = [...line];
  let start = 0;
  while (characters.length - start > columns) {
    const space = characters.slice(start, start + columns + 1).lastIndexOf(' ');
    const end = start + (space > 0 ? space + 1 : columns);
    yield characters.slice(start, end).join('');
    start = end;
  }
  yield characters.slice(start).join('');
}

/** The rows that a text fills, without the characters that print nothing. */
export function* rowsOf(text: string, columns: number): Generator<string> {
  for (const line of text.normalize('NFC').split(/\r\n|[\n\r\v\u0085\u2028\u2029]/)) {
    const printable = expandTabs(line).replace(/[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, '');
    yield* wrap(printable.trimEnd(), columns);
  }
}
