// What the output steps do with one page. Options and results are plain data, so that any thread can do it.
import { deflateSync } from 'node:zlib';
import type { Renderer } from '../../pdf/render/renderer.ts';
import { toGroup4 } from './bilevel.ts';
import type { PictureOptions } from './page-picture.ts';
import type { CodedPage } from './tiff-writer.ts';

// Letters without greys are far quicker to code. Below this resolution, thin strokes need the greys to survive.
const HARD_TEXT_DPI = 300;

interface Options {
  tiff: { dpi: number; colour: boolean };
  picture: PictureOptions;
  text: object;
}

export interface Results {
  tiff: CodedPage;
  picture: Uint8Array;
  text: { text: string; hasOnlyPictures: boolean };
}

export type TaskName = keyof Results;

export interface Task<Name extends TaskName = TaskName> {
  name: Name;
  options: Options[Name];
}

type Work<Name extends TaskName> = (
  renderer: Renderer,
  pageIndex: number,
  options: Options[Name],
) => Results[Name] | Promise<Results[Name]>;

const WORK: { [Name in TaskName]: Work<Name> } = {
  tiff(renderer, pageIndex, { dpi, colour }): CodedPage {
    const hardText = !colour && dpi >= HARD_TEXT_DPI;
    return renderer.withPixels(pageIndex, { dpi, grey: !colour, hardText }, (page) => {
      const { width, height, channels } = page;
      // Level 3 is the last of zlib's quick ones.
      return { width, height, channels, pixels: colour ? deflateSync(page.data, { level: 3 }) : toGroup4(page) };
    });
  },

  async picture(renderer, pageIndex, options): Promise<Uint8Array> {
    const { pagePicture } = await import('./page-picture.ts');
    return pagePicture(renderer, pageIndex, options);
  },

  text(renderer, pageIndex): Results['text'] {
    return renderer.keepingOpen(pageIndex, () => {
      const text = renderer.text(pageIndex).trimEnd();
      return { text, hasOnlyPictures: !renderer.hasText(pageIndex, text) && renderer.picturePixels(pageIndex) > 0 };
    });
  },
};

export async function doTask<Name extends TaskName>(
  renderer: Renderer,
  pageIndex: number,
  { name, options }: Task<Name>,
): Promise<Results[Name]> {
  return WORK[name](renderer, pageIndex, options);
}
