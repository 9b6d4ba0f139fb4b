import type { Step } from '../../flow/step.ts';
import { pdfa } from './pdfa.ts';

export const PDFA_STEPS: Step[] = [pdfa];
