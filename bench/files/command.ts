import { join } from 'node:path';
import { alternate, program, within, type Row } from '../compare.ts';
import { CLI } from '../gateway.ts';
import { checkPhoto, img2pdf, writePhoto } from './photo.ts';

const RUNS = 7;

export async function run(folder: string): Promise<Row[]> {
  const [jpeg, result] = [join(folder, 'photo.jpg'), join(folder, 'photo.pdf')];
  const photo = await writePhoto(jpeg);
  const [ours, theirs] = await alternate(
    RUNS,
    {
      run: () => program(process.execPath, CLI, 'convert', jpeg, '-o', result),
      check: () => checkPhoto(result, photo),
    },
    img2pdf(jpeg, (pdf) => checkPhoto(pdf, photo)),
  );
  return [within('`docgate convert` of one JPEG', '`img2pdf`', ours, theirs, 2)];
}
