// The usual tools at their best. Nothing but qpdf and 7z starts for a mail, and no core waits for another's tools.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { program } from '../compare.ts';
import { withBarePage } from '../engines/bare-page.ts';
import { officeProfile, PYTHON } from '../engines/peers.ts';
import type { Upload } from '../gateway.ts';
import { withResident } from '../resident.ts';

// Relative to bench/dist/post, where this file runs.
const CONVERT_PARTS = fileURLToPath(new URL('../../post/convert_parts.py', import.meta.url));

/** Writes the PDF of a mail into an empty folder, and gives its path. */
export type ConvertMail = (mail: Upload, folder: string) => Promise<string>;

/** A LibreOffice listener, a Python with `img2pdf` and a Chromium page, which take one mail at a time. */
async function withTools<T>(parent: string, work: (convert: ConvertMail) => Promise<T>): Promise<T> {
  const home = await mkdtemp(join(parent, 'tools-'));
  const pipe = `bench-${randomUUID()}`;
  const profile = officeProfile(join(home, 'office'));
  const listener = ['soffice', profile, '--headless', '--norestore', `--accept=pipe,name=${pipe};urp;`];
  return withResident(listener, { stdio: 'ignore', detached: true }, () =>
    withResident([PYTHON, CONVERT_PARTS, pipe], { stdio: ['pipe', 'pipe', 'inherit'] }, ({ stdin, stdout }) => {
      const answers = createInterface(stdout!);
      return withBarePage(home, (print) =>
        work(async ({ name, content }, folder) => {
          await writeFile(join(folder, name), content);
          stdin?.write(`${join(folder, name)}\n`);
          const [answer] = (await once(answers, 'line')) as [string];
          const parts = JSON.parse(answer) as string[];
          for (const page of parts.filter((part) => part.endsWith('.html'))) {
            await writeFile(`${page}.pdf`, await print(await readFile(page, 'utf8')));
          }
          const pdfs = parts.map((part) => part.replace(/\.html$/, '.html.pdf'));
          await program('qpdf', '--empty', '--pages', ...pdfs, '--', join(folder, 'script.pdf'));
          return join(folder, 'script.pdf');
        }),
      );
    }),
  );
}

/** Gives each mail to the first converter that is free. */
function shared(idle: ConvertMail[]): ConvertMail {
  const waiting: ((convert: ConvertMail) => void)[] = [];
  return async (mail, folder) => {
    const convert = idle.shift() ?? (await new Promise<ConvertMail>((resolve) => waiting.push(resolve)));
    try {
      return await convert(mail, folder);
    } finally {
      const next = waiting.shift();
      if (next) next(convert);
      else idle.push(convert);
    }
  };
}

/** Runs `work` with that many sets of the tools. */
export function withScript<T>(folder: string, sets: number, work: (convert: ConvertMail) => Promise<T>): Promise<T> {
  const add = (started: ConvertMail[]): Promise<T> =>
    started.length < sets ? withTools(folder, (convert) => add([...started, convert])) : work(shared(started));
  return add([]);
}
