import type { Step } from '../../flow/step.ts';

export const PDFA_STEPS: Step[] = [];
