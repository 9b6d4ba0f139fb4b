import type { Step } from '../../flow/step.ts';
import { deleteMetadata } from './delete-metadata.ts';
import { encrypt } from './encrypt.ts';
import { fit } from './fit.ts';
import { flip } from './flip.ts';
import { readMetadata } from './read-metadata.ts';
import { rotate } from './rotate.ts';
import { select } from './select.ts';
import { setMetadata } from './set-metadata.ts';
import { split } from './split.ts';
import { stamp } from './stamp.ts';
import { validatePages } from './validate-pages.ts';

export const PAGES_STEPS: Step[] = [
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
];
