import {
  PDFArray,
  PDFBool,
  PDFDict,
  PDFHexString,
  PDFName,
  PDFNull,
  PDFNumber,
  PDFRef,
  PDFString,
  type PDFContext,
  type PDFObject,
} from 'pdf-lib';

const [REGULAR, SPACE, DELIMITER] = [0, 1, 2];
const KINDS = Uint8Array.from({ length: 256 }, (_, code) => {
  const character = String.fromCharCode(code);
  return '\0\t\n\f\r '.includes(character) ? SPACE : '()<>[]{}/%'.includes(character) ? DELIMITER : REGULAR;
});
const codeOf = (character: string): number => character.charCodeAt(0);
const [SLASH, LESS, GREATER, OPEN, CLOSE, BRACKET, END_BRACKET, PERCENT, BACKSLASH, LF, CR, R] = [
  ...'/<>()[]%\\\n\rR',
].map(codeOf);
const ZERO = codeOf('0');
const KEYWORDS = new Map<string, PDFObject>([
  ['true', PDFBool.True],
  ['false', PDFBool.False],
  ['null', PDFNull],
]);

/** Reads the values of PDF's syntax into pdf-lib's objects. Throws where the bytes are no such value. */
export class Syntax {
  readonly bytes: Buffer;
  at = 0;
  readonly #context: PDFContext;
  /** Files repeat their names and numbers, and making one costs more than finding it. */
  readonly #names = new Map<string, PDFName>();
  readonly #numbers = new Map<number, PDFNumber>();

  constructor(bytes: Buffer, context: PDFContext) {
    this.bytes = bytes;
    this.#context = context;
  }

  /** Moves past `word` if it comes next. */
  accept(word: string): boolean {
    this.#peek();
    for (let index = 0; index < word.length; index++) {
      if (this.bytes[this.at + index] !== word.charCodeAt(index)) return false;
    }
    this.at += word.length;
    return true;
  }

  /** Moves past the digits that come next, if any do. */
  digits(): number | undefined {
    this.#peek();
    let value: number | undefined;
    for (let digit; (digit = (this.bytes[this.at] ?? 0) - ZERO) >= 0 && digit <= 9; this.at++) {
      value = (value ?? 0) * 10 + digit;
    }
    return value;
  }

  integer(): number {
    return this.digits() ?? this.fail();
  }

  skipLineEnd(): void {
    if (this.bytes[this.at] === CR) this.at++;
    if (this.bytes[this.at] === LF) this.at++;
  }

  fail(): never {
    throw new Error(`unexpected content at byte ${this.at}`);
  }

  value(): PDFObject {
    const first = this.#peek();
    if (first === SLASH) return this.#name();
    if (first === BRACKET) return this.#array();
    if (first === OPEN) return this.#string();
    if (first === LESS) return this.bytes[this.at + 1] === LESS ? this.#dict() : this.#hexString();
    const start = this.at;
    const number = this.digits();
    if (number !== undefined && this.#kind() !== REGULAR) return this.#reference(number) ?? this.#number(number);
    this.at = start;
    const word = this.#word();
    // Viewers read oddities such as "--1", "1.2.3" and a lone "-" as far as they make sense.
    if (/^[-+.\d][-+.\deE]*$/.test(word)) return this.#number(parseFloat(word.replace(/^-+/, '-')) || 0);
    return KEYWORDS.get(word) ?? this.fail();
  }

  #kind(): number | undefined {
    const byte = this.bytes[this.at];
    return byte === undefined ? undefined : KINDS[byte];
  }

  /** Moves to the next byte that is neither space nor comment. */
  #peek(): number | undefined {
    for (let comment = false; ; this.at++) {
      const byte = this.bytes[this.at];
      if (byte === undefined) return undefined;
      if (byte === PERCENT) comment = true;
      else if (byte === LF || byte === CR) comment = false;
      else if (!comment && KINDS[byte] !== SPACE) return byte;
    }
  }

  #word(): string {
    let word = '';
    while (this.#kind() === REGULAR) word += String.fromCharCode(this.bytes[this.at++] ?? 0);
    return word;
  }

  #number(value: number): PDFNumber {
    let number = this.#numbers.get(value);
    if (!number) this.#numbers.set(value, (number = PDFNumber.of(value)));
    return number;
  }

  #reference(number: number): PDFRef | undefined {
    const start = this.at;
    const generation = this.digits();
    if (generation !== undefined && this.#peek() === R) {
      this.at++;
      return PDFRef.of(number, generation);
    }
    this.at = start;
    return undefined;
  }

  #name(): PDFName {
    this.at++;
    const word = this.#word();
    let name = this.#names.get(word);
    // pdf-lib understands only escapes in capitals.
    if (!name) this.#names.set(word, (name = PDFName.of(word.replace(/#[\da-f]{2}/gi, (hex) => hex.toUpperCase()))));
    return name;
  }

  #array(): PDFArray {
    const array = PDFArray.withContext(this.#context);
    for (this.at++; this.#peek() !== END_BRACKET;) array.push(this.value());
    this.at++;
    return array;
  }

  #dict(): PDFDict {
    const entries = new Map<PDFName, PDFObject>();
    for (this.at += 2; this.#peek() === SLASH;) {
      const name = this.#name();
      if (this.#peek() !== GREATER) entries.set(name, this.value());
    }
    return this.accept('>>') ? PDFDict.fromMapWithContext(entries, this.#context) : this.fail();
  }

  #string(): PDFString {
    const start = ++this.at;
    for (let depth = 1; depth > 0; this.at++) {
      const byte = this.bytes[this.at] ?? this.fail();
      if (byte === BACKSLASH) this.at++;
      else if (byte === OPEN) depth++;
      else if (byte === CLOSE) depth--;
    }
    return PDFString.of(this.bytes.toString('latin1', start, this.at - 1));
  }

  #hexString(): PDFHexString {
    const end = this.bytes.indexOf('>', this.at);
    if (end < 0) this.fail();
    const digits = this.bytes.toString('latin1', this.at + 1, end).replace(/[^\da-f]/gi, '');
    this.at = end + 1;
    return PDFHexString.of(digits);
  }
}
