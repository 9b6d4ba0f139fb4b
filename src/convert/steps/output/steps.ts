import type { Step } from '../../flow/step.ts';
import { images } from './images.ts';
import { text } from './text.ts';
import { tiff } from './tiff.ts';

export const OUTPUT_STEPS: Step[] = [tiff, images, text];
