import { z } from 'zod';

// From a thumbnail of an A4 page some 80 pixels wide to what printers resolve.
export const dpi = z.int().min(10).max(1200).describe('The resolution, in pixels per inch');
