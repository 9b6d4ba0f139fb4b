// The text of a page together with the files that it uses: a style sheet may hide text or add some.
import type { Asset } from '../../formats/web/assets.ts';
import { decodeText } from '../../formats/text/decode.ts';
import { UNKNOWN_TEXT, type AddPassage } from '../stored.ts';
import { readHtml } from './html.ts';

export async function readWithAssets(html: string, assets: Asset[], add: AddPassage): Promise<void> {
  let styles = '';
  for (const { mediaType, charset, read } of assets) {
    if (mediaType === 'image/svg+xml') add(UNKNOWN_TEXT);
    if (mediaType !== 'text/css') continue;
    const css = await decodeText(await read(), { declared: charset });
    styles += `<style>${css.replaceAll('</', '<\\/')}</style>`;
  }
  readHtml(styles + html, add);
}
