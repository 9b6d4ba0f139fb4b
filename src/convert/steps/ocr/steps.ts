import type { Step } from '../../flow/step.ts';
import { ocr } from './ocr.ts';

export const OCR_STEPS: Step[] = [ocr];
