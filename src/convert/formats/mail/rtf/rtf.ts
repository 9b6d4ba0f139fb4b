import type { MailAttachment } from '../mail.ts';
import type { MailContent, MailReading } from '../reading.ts';
import { eventsOf, type Group } from './events.ts';
import { Layout } from './layout.ts';

// [MS-OXRTFEX] puts the mark of wrapped HTML or text among the first ten control words.
const HEADER_LENGTH = 200;
const TWIPS_PER_PIXEL = 15;
const PICTURE_EXTENSIONS = { pngblip: 'png', jpegblip: 'jpg', emfblip: 'emf', wmetafile: 'wmf', dibitmap: 'dib' };
const OMITTED = new Map([
  ['object', 'An object in the mail’s text is shown only by its preview, if it has one.'],
  ['shp', 'Drawn shapes in the mail’s text are not shown; the text in them is.'],
]);

/** The HTML or plain text that Outlook wrapped in RTF. What `\htmlrtf` encloses was added for RTF readers. */
function unwrap(rtf: string, form: 'html' | 'text'): string {
  let source = '';
  let isAdded = false;
  for (const event of eventsOf(rtf)) {
    const { destination, words } = event.group;
    if ('word' in event && event.word === 'htmlrtf') isAdded = event.value !== 0;
    // HTML draws the bullets and numbers of its lists itself.
    if (form === 'html' && destination === 'body' && (words.pntext || words.listtext)) continue;
    if (destination !== 'htmltag' && (destination !== 'body' || isAdded)) continue;
    if ('text' in event) source += event.text;
    else if ('word' in event && (event.word === 'par' || event.word === 'line')) source += '\n';
  }
  return source;
}

/** Turns RTF that was written as such into HTML, with its pictures as attachments. */
class NativeBody {
  readonly layout = new Layout();
  readonly pictures: MailAttachment[] = [];
  readonly #reading: MailReading;
  #collected = '';
  #picture = new Map<string, number>();
  #target: string | undefined;

  constructor(reading: MailReading) {
    this.#reading = reading;
  }

  text(text: string, group: Group): void {
    const { destination, words } = group;
    if (destination === 'pict' || destination === 'fldinst') this.#collected += text;
    if (destination === 'colortbl') {
      const colour = `rgb(${words.red ?? 0},${words.green ?? 0},${words.blue ?? 0})`;
      text.match(/;/g)?.forEach(() => this.layout.colours.push(colour));
    }
    if (destination !== 'body' || words.v) return;
    // Word puts the bullet of its Symbol font into the private use area.
    this.layout.text(text.replace(/[\uf0b7\uf0a7]/g, '•'), words, words.fldrslt ? this.#target : undefined);
  }

  word(word: string, value: number, { destination, words }: Group): void {
    if (destination === 'pict') this.#picture.set(word, value);
    if (destination !== 'body') return;
    const omitted = OMITTED.get(word);
    if (omitted) this.#reading.warn('MAIL_CONTENT_OMITTED', omitted);
    if (word === 'par' || word === 'sect' || word === 'nestrow') this.layout.endParagraph(words);
    else if (word === 'line' || word === 'page') this.layout.inline('<br>');
    else if (word === 'nestcell') this.layout.inline('\t');
    else if (word === 'cell') this.layout.endCell(words);
    else if (word === 'row') this.layout.endRow();
  }

  close({ destination }: Group): void {
    if (destination === 'fldinst')
      this.#target = /HYPERLINK\s+"?((?:https?|mailto):[^"\s]+)/i.exec(this.#collected)?.[1];
    else if (destination === 'pict') this.#addPicture();
    else return;
    this.#collected = '';
    this.#picture.clear();
  }

  #addPicture(): void {
    const extension = Object.entries(PICTURE_EXTENSIONS).find(([word]) => this.#picture.has(word))?.[1] ?? 'bin';
    const name = `picture-${this.pictures.length + 1}.${extension}`;
    const content = Buffer.from(this.#collected.replace(/\s/g, ''), 'hex');
    if (extension !== 'png' && extension !== 'jpg') {
      this.pictures.push({ name, content });
      this.layout.inline(`[${name}]`);
      return;
    }
    const twips = ((this.#picture.get('picwgoal') ?? 0) * (this.#picture.get('picscalex') ?? 100)) / 100;
    this.pictures.push({ name, content, contentId: `${name}@rtf` });
    this.layout.inline(
      `<img src="cid:${name}@rtf"${twips > 0 ? ` width="${Math.ceil(twips / TWIPS_PER_PIXEL)}"` : ''}>`,
    );
  }
}

/** What the RTF was made from, unless it was written as such. */
export function wrappedIn(bytes: Buffer): 'html' | 'text' | undefined {
  const header = bytes.toString('latin1', 0, HEADER_LENGTH);
  if (header.includes('\\fromhtml')) return 'html';
  return header.includes('\\fromtext') ? 'text' : undefined;
}

export function readRtf(bytes: Buffer, reading: MailReading): MailContent {
  const rtf = bytes.toString('latin1');
  const form = wrappedIn(bytes);
  if (form === 'html') return { notes: [], bodies: [{ html: unwrap(rtf, form) }], attachments: [] };
  if (form === 'text') return { notes: [], bodies: [{ text: unwrap(rtf, form) }], attachments: [] };
  const body = new NativeBody(reading);
  for (const event of eventsOf(rtf)) {
    if ('text' in event) body.text(event.text, event.group);
    else if ('word' in event) body.word(event.word, event.value, event.group);
    else body.close(event.group);
  }
  const html = body.layout.toHtml();
  return { notes: [], bodies: html ? [{ html }] : [], attachments: body.pictures };
}
