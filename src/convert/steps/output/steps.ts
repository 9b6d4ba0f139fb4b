import type { Step } from '../../flow/step.ts';

export const OUTPUT_STEPS: Step[] = [];
