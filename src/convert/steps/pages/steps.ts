import type { Step } from '../../flow/step.ts';

export const PAGES_STEPS: Step[] = [];
