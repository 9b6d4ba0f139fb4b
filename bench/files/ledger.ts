import { writeFile } from 'node:fs/promises';
import { program } from '../compare.ts';

export const LINES = 45;

export function heading(page: number): string {
  return `Ledger sheet ${page} of the year`;
}

export function entry(number: number): string {
  return `Entry ${number}: parcel ${(number * 7919) % 100_000} left the depot and was signed for at gate ${number % 17}.`;
}

/** Has Ghostscript print A4 pages full of text, no two alike, to `path`. The options name its device. */
export async function printLedger(path: string, pages: number, ...options: string[]): Promise<void> {
  const sheets = Array.from({ length: pages }, (_, index) => {
    const lines = [heading(index + 1), ...Array.from({ length: LINES }, (_, line) => entry(index * LINES + line))];
    return `${lines.map((text, line) => `72 ${780 - 15 * line} moveto (${text}) show`).join('\n')} showpage`;
  });
  // Not one of the fonts that every viewer has, so that a PDF embeds it.
  await writeFile(`${path}.ps`, `/Palatino-Roman 11 selectfont\n${sheets.join('\n')}`);
  await program('gs', '-q', '-sPAPERSIZE=a4', ...options, '-o', path, `${path}.ps`);
}
