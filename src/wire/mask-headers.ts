// Also under the names of a form or a message, and in any shape: a request is often refused for just such a mistake.
const JSON_HEADERS = /"(?:headers?|callback[._-]?header[^"]{0,130})"\s{0,64}:\s{0,64}/gi;
const XML_HEADERS = /<((?:[\w.-]{1,64}:)?(?:headers?|callback[._-]?header[\w.-]{0,130}))(?=[\s/>])/gi;
const LONGEST_TAG = 16_384;

/** Where the JSON value that begins at `start` ends. One that is not closed runs to the end of the text. */
function endOfValue(text: string, start: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < text.length; at++) {
    const character = text.charAt(at);
    if (inString && character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if ('{['.includes(character)) depth++;
    else if (depth === 0 && ',}]'.includes(character)) return at;
    else if ('}]'.includes(character)) depth--;
  }
  return text.length;
}

/** Where the element `name` that begins at `start` ends. One that is not closed runs to the end of the text. */
function endOfElement(text: string, start: number, name: string): number {
  const emptyElement = /^<(?:"[^"<]*"|'[^'<]*'|[^"'<>])*\/>/.exec(text.slice(start, start + LONGEST_TAG));
  if (emptyElement) return start + emptyElement[0].length;
  const markup = /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<\/([^\s<>]+)\s*>/g;
  markup.lastIndex = start;
  for (const found of text.matchAll(markup)) {
    if (found[1] === name) return found.index + found[0].length;
  }
  return text.length;
}

/** Replaces each stretch that begins with `opening`. `cover` says where it ends, and what stands in its place. */
function replaceStretches(text: string, opening: RegExp, cover: (found: RegExpExecArray) => [number, string]): string {
  let safe = '';
  let done = 0;
  for (const found of text.matchAll(opening)) {
    if (found.index < done) continue;
    const [end, replacement] = cover(found);
    safe += text.slice(done, found.index) + replacement;
    done = end;
  }
  return safe + text.slice(done);
}

/** Masks them as a whole, so that the request is refused if it is sent again without them. */
export function maskHeaders(text: string, mask: string): string {
  if (/^[^<{[]*</.test(text)) {
    return replaceStretches(text, XML_HEADERS, ({ index, 1: name = '' }) => [
      endOfElement(text, index, name),
      `<${name}>${mask}</${name}>`,
    ]);
  }
  return replaceStretches(text, JSON_HEADERS, ({ index, 0: key }) => [
    endOfValue(text, index + key.length),
    `${key}"${mask}"`,
  ]);
}
