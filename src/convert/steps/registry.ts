import { DocgateError } from '../../errors.ts';
import type { Step } from '../flow/step.ts';
import { contents } from './contents.ts';
import { merge } from './merge.ts';
import { render } from './render.ts';
import { unpack } from './unpack.ts';

const STEPS: Step[] = [unpack, render, merge, contents];

export function findStep(name: string): Step {
  const step = STEPS.find((candidate) => candidate.name === name);
  if (step) return step;
  const known = STEPS.map((candidate) => candidate.name).join(', ');
  throw new DocgateError('INVALID_REQUEST', `There is no step "${name}". The steps are: ${known}.`);
}
