import type { Step } from '../../flow/step.ts';

export const OCR_STEPS: Step[] = [];
