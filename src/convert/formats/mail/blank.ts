// Finds the pieces without content that mail programs leave around attachments. In doubt, a piece has content.

// Longer pieces are not looked at.
export const LONGEST_BLANK = 16 * 1024;
const NEVER_SHOWN = /<!--.*?-->|<style\b[^<>]*>[^<]*<\/style>/gis;
const PLAIN_TAG = /<\/?(!doctype|html|head|meta|body|div|span|p|br|font|blockquote|o:p)(?=[\s/>])[^<>]*>/gi;
const MAY_DRAW = /url\(|background|border|content\s*:|onload|refresh/i;

export function isBlankHtml(html: string): boolean {
  if (html.length > LONGEST_BLANK || MAY_DRAW.test(html)) return false;
  return html.replace(NEVER_SHOWN, '').replace(PLAIN_TAG, '').replaceAll('&nbsp;', '').trim() === '';
}
