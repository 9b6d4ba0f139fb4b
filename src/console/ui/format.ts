import { messageOf } from '../../errors.ts';

export const DOORS: Record<string, string> = { rest: 'REST', soap: 'SOAP', amqp: 'AMQP', jms: 'JMS', jadice: 'jadice' };
const SIZE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];
const NUMBER = new Intl.NumberFormat(undefined, { maximumFractionDigits: 1 });
const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export function numberText(number: number): string {
  return NUMBER.format(number);
}

/** Such as "1 job" and "2,000 jobs". */
export function counted(count: number, noun: string): string {
  return `${numberText(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function sizeText(bytes: number): string {
  const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${numberText(bytes / 1000 ** power)} ${SIZE_UNITS[power]}`;
}

export function durationText(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 60_000) return `${numberText(milliseconds / 1000)} s`;
  if (milliseconds < 3_600_000) return `${numberText(milliseconds / 60_000)} min`;
  return `${numberText(milliseconds / 3_600_000)} h`;
}

export function timeText(time: string): string {
  return TIME.format(new Date(time));
}

export function doorText(door: string): string {
  return Object.hasOwn(DOORS, door) ? DOORS[door]! : door;
}

export function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** The gateway's own messages name the cause and the way out. A browser's word for a lost link does neither. */
export function explain(error: unknown): string {
  const isNetwork = error instanceof TypeError && /fetch|network|load failed/i.test(error.message);
  return isNetwork ? 'The gateway does not answer. Check that it is running, and your connection.' : messageOf(error);
}
