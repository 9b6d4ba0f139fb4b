import { z } from 'zod';
import { defineStep } from './step.ts';
import { fitsAny, mediaTypes } from './wildcard.ts';

export const detect = defineStep({
  name: 'detect',
  description: 'Ends with the media type of the parts, as found from their content, or with `mixed` if they differ.',
  options: z.strictObject({}),
  takesFiles: true,
  readsOnly: true,
  run(parts, _options, context) {
    const [first = 'none', second] = new Set(parts.map(({ mediaType }) => mediaType));
    context.setOutcome(second ? 'mixed' : first);
    return Promise.resolve(parts);
  },
});

export const contains = defineStep({
  name: 'contains',
  description: 'Asks whether any part has one of these media types. A file that could not be opened does not count.',
  options: z.strictObject({ types: mediaTypes.describe('A media type or a list; * stands for any characters') }),
  takesFiles: true,
  readsOnly: true,
  outcomes: ['yes', 'no'],
  run(parts, { types }, context) {
    const sound = parts.filter((part) => part.kind === 'pdf' || !part.fault);
    context.setOutcome(sound.some(({ mediaType }) => fitsAny(types, mediaType)) ? 'yes' : 'no');
    return Promise.resolve(parts);
  },
});
