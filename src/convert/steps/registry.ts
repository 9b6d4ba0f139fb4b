import { DocgateError } from '../../errors.ts';
import { suggest } from '../flow/nearest.ts';
import type { Step } from '../flow/step.ts';
import { contents } from './contents.ts';
import { merge } from './merge.ts';
import { OCR_STEPS } from './ocr/steps.ts';
import { OUTPUT_STEPS } from './output/steps.ts';
import { PAGES_STEPS } from './pages/steps.ts';
import { PDFA_STEPS } from './pdfa/steps.ts';
import { contains, detect } from './questions.ts';
import { render } from './render.ts';
import { unpack } from './unpack.ts';

export const STEPS: Step[] = [
  unpack,
  render,
  merge,
  contents,
  detect,
  contains,
  ...PAGES_STEPS,
  ...OCR_STEPS,
  ...PDFA_STEPS,
  ...OUTPUT_STEPS,
];

export function findStep(name: string): Step {
  const step = STEPS.find((candidate) => candidate.name === name);
  if (step) return step;
  const known = STEPS.map((candidate) => candidate.name);
  throw new DocgateError('INVALID_REQUEST', `There is no step "${name}". ${suggest(name, known)}`);
}
