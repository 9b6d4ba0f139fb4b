import { DocgateError } from '../../errors.ts';
import { contents } from './contents.ts';
import { merge } from './merge/merge.ts';
import { suggest } from './nearest.ts';
import { ocr } from './ocr/ocr.ts';
import { images } from './output/images.ts';
import { text } from './output/text.ts';
import { tiff } from './output/tiff.ts';
import { deleteMetadata } from './pages/delete-metadata.ts';
import { encrypt } from './pages/encrypt.ts';
import { fit } from './pages/fit.ts';
import { flip } from './pages/flip.ts';
import { readMetadata } from './pages/read-metadata.ts';
import { rotate } from './pages/rotate.ts';
import { select } from './pages/select.ts';
import { setMetadata } from './pages/set-metadata.ts';
import { split } from './pages/split.ts';
import { stamp } from './pages/stamp.ts';
import { validatePages } from './pages/validate-pages.ts';
import { pdfa } from './pdfa/pdfa.ts';
import { contains, detect } from './questions.ts';
import { render } from './render.ts';
import type { Step } from './step.ts';
import { unpack } from './unpack.ts';

export const STEPS: Step[] = [
  unpack,
  render,
  merge,
  contents,
  detect,
  contains,
  select,
  split,
  rotate,
  flip,
  fit,
  stamp,
  readMetadata,
  setMetadata,
  deleteMetadata,
  encrypt,
  validatePages,
  ocr,
  pdfa,
  tiff,
  images,
  text,
];

export function findStep(name: string): Step {
  const step = STEPS.find((candidate) => candidate.name === name);
  if (step) return step;
  const known = STEPS.map((candidate) => candidate.name);
  throw new DocgateError('INVALID_REQUEST', `There is no step "${name}". ${suggest(name, known)}`);
}
