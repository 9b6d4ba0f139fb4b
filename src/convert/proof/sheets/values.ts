// How a stored number or date should read on the page, and which other spellings say the same.
// SheetJS applies the format codes (ECMA-376 part 1, 18.8.31). Of a month's name, only its presence is checked.
import { SSF } from '@e965/xlsx';
import type { Passage } from '../stored.ts';

export type Shown = Pick<Passage, 'text' | 'optional' | 'spellings' | 'accepts'>;

interface Formatter {
  format: (code: string, value: number | string, options?: { date1904: boolean }) => string;
  is_date: (code: string) => boolean;
  get_table: () => Record<number, string>;
}
const formatter = SSF as Formatter;

const DAY = 86_400_000;
const DAYS_TO_1970 = 25_569;
const DAYS_TO_1904 = 1462;
const SHORT_DATE = /^m\/d\/yy(yy)?( h:mm)?$/i;
const NUMBER = /\d+(?:[.,]\d+)*/g;
const MOST_DIGITS = 15;

/** The built-in formats that the library leaves out: money, then accounting. */
const MONEY = ['"$"#,##0', '"$"#,##0', '"$"#,##0.00', '"$"#,##0.00'].map((code) => `${code};(${code})`);
const ACCOUNTING = ['#,##0', '"$"#,##0', '#,##0.00', '"$"#,##0.00'].map((code) => `${code};(${code});"-"`);

export function builtInFormat(id: number): string | undefined {
  return formatter.get_table()[id] ?? MONEY[id - 5] ?? ACCOUNTING[id - 41];
}

/** What is left of a written number without its separators and currency. */
const essenceOf = (text: string): string => text.replace(/[^\p{L}\d]/gu, '') + (/-\D*\d/.test(text) ? '-' : '');
const numbersIn = (text: string): number[] => (text.match(/\d+/g) ?? []).map(Number);

/** Whether it is the value, rounded to two decimals or more, or to three digits where it is tiny or has an exponent. */
function isRounded(printed: string, value: number): boolean {
  const [, digits = '', decimals = '', exponent] = /^(-?\d+)(?:[.,](\d+))?(E[+-]?\d+)?$/i.exec(printed) ?? [];
  const error = Math.abs(Number(`${digits}.${decimals || 0}${exponent ?? ''}`) - value);
  if (exponent || Math.abs(value) < 0.1) return digits !== '' && error <= Math.abs(value) * 0.005;
  return digits !== '' && error <= 0.5001 * 10 ** -Math.max(2, decimals.length) + Math.abs(value) * 1e-14;
}

function isSameDate(printed: string, expected: string, date: Date): boolean {
  // The words of a neighbour are no part of a date. Only "AM" and "PM" come with the locale.
  if (!/\p{L}/u.test(expected) && /\p{L}{3}/u.test(printed)) return false;
  const [year, month, hour] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCHours()];
  const same = (number: number): number => {
    if (number === year) return year % 100;
    return number === hour || number === (hour % 12 || 12) ? hour % 12 : number;
  };
  const rest = numbersIn(printed).map(same);
  const missing = numbersIn(expected).filter((number) => {
    const at = rest.indexOf(same(number));
    return at < 0 || rest.splice(at, 1).length === 0;
  });
  // The month may be a number on one side and a name on the other.
  const isMonth = (numbers: number[], other: string): boolean =>
    numbers.length === 0 || (numbers.length === 1 && same(numbers[0] ?? 0) === same(month) && /\p{L}/u.test(other));
  return isMonth(missing, printed) && isMonth(rest, expected);
}

/** Writes the values of one workbook for one locale. */
export class Values {
  /** Whether days count from 1904. */
  date1904 = false;
  readonly #separators: Record<string, string>;
  readonly #shortDate: Intl.DateTimeFormat;
  /** Dates repeat, and are slow to write. */
  readonly #dates = new Map<string, Shown>();
  readonly #isDate = new Map<string, boolean>();

  constructor(private readonly locale: string) {
    const parts = new Intl.NumberFormat(locale).formatToParts(1234567.5);
    const part = (type: string): string => parts.find((each) => each.type === type)?.value ?? '';
    this.#separators = { ',': part('group'), '.': part('decimal') };
    const width = /^en(-US)?$/i.test(locale) ? 'numeric' : '2-digit';
    const fields = { day: width, month: width, year: 'numeric' } as const;
    this.#shortDate = new Intl.DateTimeFormat(locale, { ...fields, timeZone: 'UTC', calendar: 'gregory' });
  }

  /** `english` has a point before its decimals. */
  #local(english: string): string {
    if (this.#separators['.'] === '.' && this.#separators[','] === ',') return english;
    return english.replace(/(?<=\d)[.,](?=\d)/g, (sign) => this.#separators[sign] ?? sign);
  }

  text(text: string, code: string): Shown {
    if (code === 'General' || code === '@' || !/@|;.*;.*;/.test(code)) return { text };
    return { text: this.#format(code, text) ?? text };
  }

  number(value: number, code: string): Shown {
    if (code === 'General' || code === '@') return this.general(value);
    if (!this.#isDate.has(code)) this.#isDate.set(code, formatter.is_date(code));
    if (this.#isDate.get(code)) return this.#date(value, code);
    const english = this.#format(code, value);
    if (english === undefined) return { text: String(value), accepts: (printed) => /\d/.test(printed) };
    return /General/i.test(code) ? { ...this.general(value), text: this.#local(english) } : this.written(english);
  }

  /** This format shows as many decimals as the column has room for. */
  general(value: number): Shown {
    if (Number.isInteger(value) && Math.abs(value) < 1e9) return { text: String(value) };
    const rounded = (digits: number): string => String(Number(value.toPrecision(digits)));
    return {
      text: this.#local(rounded(MOST_DIGITS)),
      spellings: () =>
        Array.from({ length: MOST_DIGITS }, (_, fewer) => rounded(MOST_DIGITS - fewer))
          .filter((text) => isRounded(text, value))
          .flatMap((text) => [this.#local(text), text]),
      accepts: (printed) => isRounded(printed, value),
    };
  }

  /** A number that is written out already, perhaps for another locale. */
  written(text: string, expected = this.#local(text)): Shown {
    return {
      text: expected,
      spellings: (): string[] => {
        const swapped = text.replace(NUMBER, (number) => number.replace(/[.,]/g, (sign) => (sign === '.' ? ',' : '.')));
        return [text, swapped, this.#local(text), this.#local(swapped)];
      },
      accepts: (printed) => essenceOf(printed) === essenceOf(text),
    };
  }

  /** A date that is written out already, perhaps for another locale. */
  writtenDate(text: string, date: Date): Shown {
    if (Number.isNaN(date.getTime())) return { text };
    const name = (kind: 'month' | 'weekday', width: 'long' | 'short', locale: string): string =>
      date.toLocaleDateString(locale, { [kind]: width, timeZone: 'UTC' });
    const translated = (): string =>
      (['month', 'weekday'] as const).reduce((result, kind) => {
        const width = result.includes(name(kind, 'long', 'en')) ? 'long' : 'short';
        return result.replace(name(kind, width, 'en'), name(kind, width, this.locale));
      }, text);
    return {
      text,
      spellings: (): string[] => {
        if (/[a-z]{3}/i.test(text)) return [translated()];
        return numbersIn(text).length === 3 && !text.includes(':') ? [this.#shortDate.format(date)] : [];
      },
      accepts: (printed) => isSameDate(printed, text, date),
    };
  }

  #date(value: number, code: string): Shown {
    const key = `${value} ${code}`;
    let shown = this.#dates.get(key);
    if (!shown) {
      const date = new Date(Math.round((value - DAYS_TO_1970 + (this.date1904 ? DAYS_TO_1904 : 0)) * DAY));
      const isShort = SHORT_DATE.test(code) && !Number.isNaN(date.getTime());
      const time = (): string => (code.includes(':') ? ` ${this.#format('hh:mm', value)}` : '');
      const text = isShort ? this.#shortDate.format(date) + time() : this.#format(code, value);
      shown = this.writtenDate(text || String(value), date);
      this.#dates.set(key, shown);
    }
    return shown;
  }

  /** Undefined for a code that the library cannot apply. */
  #format(code: string, value: number | string): string | undefined {
    try {
      return formatter.format(code, value, { date1904: this.date1904 });
    } catch {
      // It knows a point only before decimals.
      const escaped = code.replace(/(?<=[dmy])\./gi, '\\.');
      return escaped === code ? undefined : this.#format(escaped, value);
    }
  }
}
