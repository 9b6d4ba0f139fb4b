import { marked } from 'marked';
import { readWithLibrary } from '../../damage.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { readText } from '../text/decode.ts';
import { renderHtml } from './html.ts';

const STYLE = `
  body { font: 10pt/1.45 sans-serif; color: #1b1f24 }
  body > :first-child { margin-top: 0 }
  h1, h2, h3, h4, h5, h6 { margin: 1.2em 0 0.5em; line-height: 1.2; break-after: avoid }
  h1, h2 { padding-bottom: 0.2em; border-bottom: 1px solid #d5d9de }
  a { color: #0b57b0 }
  code { font: 9pt monospace }
  pre, :not(pre) > code { background: #f3f4f6; border-radius: 3px }
  pre { padding: 8pt }
  blockquote { margin: 1em 0; padding-left: 1em; border-left: 3px solid #d5d9de; color: #555 }
  table { margin: 1em 0; border-collapse: collapse }
  th, td { padding: 3pt 7pt; border: 1px solid #d5d9de }
  th { background: #f3f4f6 }
  th:not([align]) { text-align: start }
  tr { break-inside: avoid }
  hr { border: 0; border-top: 1px solid #d5d9de }
  li:has(> input:first-child) { list-style: none }`;

// Read as Markdown, these settings would become a rule and a heading.
const FRONT_MATTER = /^---\r?\n(\w+:.*?)\r?\n---(?=\r?\n)/s;

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const markdown = (await readText(part, context)).replace(FRONT_MATTER, '~~~\n$1\n~~~');
  const body = readWithLibrary(() => marked(markdown, { async: false, gfm: true }));
  return renderHtml(`<!doctype html><style>${STYLE}</style><body>${body}`, part, context);
}
