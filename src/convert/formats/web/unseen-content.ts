// Finds content of an HTML file that only a browser which runs scripts and sends forms would show. Nothing is run:
// it goes by what the scripts mention, and by how much the file hides beside what it shows.
import { defaultTreeAdapter as tree, parse, type DefaultTreeAdapterTypes as Html } from 'parse5';

/** `payload`: the file carries data, such as an encrypted message. `scripted`: scripts write some of the page. */
export type UnseenContent = 'payload' | 'scripted';

interface Survey {
  /** Characters of text outside scripts and styles. */
  shown: number;
  /** Characters in hidden fields, and of data in scripts. */
  hidden: number;
  inlineScripts: string[];
  loadsScripts: boolean;
  /** An empty element of the kind that scripts fill. */
  hasPlaceholder: boolean;
}

// Tokens against forged requests and session keys are shorter.
const MIN_PAYLOAD = 512;
// With less text than a short paragraph, a page is likely only the frame for its scripts.
const MIN_FULL_PAGE = 200;

const MAY_HIDE_CONTENT = /<script|hidden|\sonload\s*=/i;
// The parser takes thirty bytes for each character of an attribute, so it gets only the length of encoded data.
const ENCODED_DATA = /[\w+/=\r\n-]{200}[\w+/=\r\n-]*/g;
const DATA_LENGTH = /\ue000(\d+)\ue001/g;

const NOT_SHOWN = new Set(['style', 'title', 'template', 'noscript']);
const SCRIPT_TYPE = /^(|module|(text|application)\/(x-)?(java|ecma|j|vb)script.*)$/;
// What search engines and module loaders read.
const METADATA_TYPE = /^(application\/ld\+json|importmap|speculationrules)$/;
// The state of a server's form, which says nothing to a reader.
const FORM_STATE = /^(__VIEWSTATE|__EVENTVALIDATION|javax\.faces\.ViewState)/i;
const PLACEHOLDER_ID = /^(app|root|main|content|__next|__nuxt)$|chart/i;
const TRACKER =
  /google-analytics|googletagmanager|\b(gtag|fbq|ga)\(|\b(_gaq|_paq|dataLayer)\b|fbevents|matomo|piwik|plausible|hotjar|clarity\.ms|cloudflareinsights/;
const WRITES_CONTENT =
  /document\.write|\.(innerHTML|outerHTML|innerText|textContent)\s*\+?=(?!=)|\.(insertAdjacent(HTML|Text)|createTextNode|insertRow|getContext)\(|\.(html|text|append)\(\s*[^\s)]/;
const TOUCHES_PAGE = /\b(document|location|eval)\b|\$\(/;

function attribute(element: Html.Element, name: string): string {
  return element.attrs.find((each) => each.name === name)?.value ?? '';
}

function ownText(element: Html.Element): string {
  return element.childNodes.map((node) => (tree.isTextNode(node) ? node.value : '')).join('');
}

function encodedLength(text: string): number {
  return [...text.matchAll(DATA_LENGTH)].reduce((sum, [, length]) => sum + Number(length), 0);
}

function fullLength(text: string): number {
  return text.replace(DATA_LENGTH, '').length + encodedLength(text);
}

function surveyScript(script: Html.Element, survey: Survey): void {
  const type = attribute(script, 'type').trim().toLowerCase();
  const source = attribute(script, 'src');
  const text = ownText(script);
  if (METADATA_TYPE.test(type)) return;
  if (!SCRIPT_TYPE.test(type)) {
    survey.hidden += fullLength(text);
  } else if (source) {
    if (!TRACKER.test(source)) survey.loadsScripts = true;
  } else {
    survey.hidden += encodedLength(text);
    if (!isOnlyTracking(text)) survey.inlineScripts.push(text);
  }
}

/** A tracker's snippet writes nothing but the tag that loads it. */
function isOnlyTracking(script: string): boolean {
  const withoutLoader = script.replace(/document\.write\((unescape\()?["'](<|%3C)(scr|img)/gi, '');
  return TRACKER.test(script) && !WRITES_CONTENT.test(withoutLoader);
}

function isPlaceholder(element: Html.Element): boolean {
  if (element.tagName === 'canvas') return true;
  const isEmpty = !element.childNodes.some((node) => tree.isElementNode(node)) && ownText(element).trim() === '';
  return isEmpty && (element.tagName === 'tbody' || PLACEHOLDER_ID.test(attribute(element, 'id')));
}

function isHiddenField(element: Html.Element): boolean {
  const isHidden = element.tagName === 'input' && attribute(element, 'type').toLowerCase() === 'hidden';
  return isHidden && !FORM_STATE.test(attribute(element, 'name'));
}

function isHiddenTextArea(element: Html.Element): boolean {
  if (element.tagName !== 'textarea') return false;
  return element.attrs.some(({ name }) => name === 'hidden') || /display\s*:\s*none/i.test(attribute(element, 'style'));
}

function surveyDocument(html: string): Survey {
  const survey: Survey = { shown: 0, hidden: 0, inlineScripts: [], loadsScripts: false, hasPlaceholder: false };
  const light = html.replace(ENCODED_DATA, (data) => (/^[\s=_-]*$/.test(data) ? ' ' : `\ue000${data.length}\ue001`));
  const pending = [...parse(light).childNodes];
  for (const node of pending) {
    if (tree.isTextNode(node)) survey.shown += fullLength(node.value.replace(/\s+/g, ' ').trim());
    if (!tree.isElementNode(node) || NOT_SHOWN.has(node.tagName)) continue;
    if (node.tagName === 'script') surveyScript(node, survey);
    else if (isHiddenField(node)) survey.hidden += fullLength(attribute(node, 'value'));
    else if (isHiddenTextArea(node)) survey.hidden += fullLength(ownText(node));
    else {
      if (node.tagName === 'body') survey.inlineScripts.push(attribute(node, 'onload'));
      if (isPlaceholder(node)) survey.hasPlaceholder = true;
      for (const child of node.childNodes) pending.push(child);
    }
  }
  return survey;
}

/** Undefined where the file's scripts and hidden fields plainly add nothing to what it says. */
export function findUnseenContent(html: string): UnseenContent | undefined {
  if (!MAY_HIDE_CONTENT.test(html)) return undefined;
  const { shown, hidden, inlineScripts, loadsScripts, hasPlaceholder } = surveyDocument(html);
  if (hidden >= MIN_PAYLOAD && hidden > shown) return 'payload';
  if (inlineScripts.some((script) => WRITES_CONTENT.test(script))) return 'scripted';
  const waitsForContent = shown < MIN_FULL_PAGE || hasPlaceholder;
  const mayFillIt = loadsScripts || inlineScripts.some((script) => TOUCHES_PAGE.test(script));
  return waitsForContent && mayFillIt ? 'scripted' : undefined;
}
