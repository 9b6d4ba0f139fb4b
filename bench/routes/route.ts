import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import type { Contender } from '../compare.ts';
import { convertOver, type Gateway, type Upload } from '../gateway.ts';

/** One way from a kind of input to a kind of result, at any size. */
export interface Route {
  name: string;
  /** What the size counts. */
  unit: string;
  /** The smaller of the two sizes that `linear` compares. Ten times as much takes about a second. */
  size: number;
  /** The size that `release` compares, where another suite measures this route at that size. */
  usualSize?: number;
  /** Release 0.1.0 cannot do it. */
  isNew?: boolean;
  template?: string;
  /** `folder` is empty. */
  make: (size: number, folder: string) => Upload[] | Promise<Upload[]>;
  check: (result: Buffer, size: number) => void | Promise<void>;
}

/** A route's input at one size. */
export interface Sample {
  route: Route;
  size: number;
  uploads: Upload[];
}

export async function sampleOf(route: Route, size: number, folder: string): Promise<Sample> {
  return { route, size, uploads: await route.make(size, await mkdtemp(join(folder, 'route-'))) };
}

export function converting(gateway: Pick<Gateway, 'url'>, { route, size, uploads }: Sample): Contender<Buffer> {
  let checked: Buffer | undefined;
  return {
    run: () => convertOver(gateway, uploads, { template: route.template ?? 'x2pdf' }),
    async check(result): Promise<void> {
      // Reading a result back can take longer than making it.
      if (!checked?.equals(result)) await route.check(result, size);
      checked = result;
    },
  };
}
