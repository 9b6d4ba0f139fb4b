import type { MailReading } from '../reading.ts';
import { dateOf, type Properties, type ReadText } from './item.ts';

/** By message class: the fields that Outlook shows above the body. */
const DETAILS: [itemClass: RegExp, fields: Record<string, number>][] = [
  [
    /^IPM\.(Appointment|Schedule|Microsoft Schedule)/i,
    { Start: 0x820d, End: 0x820e, Location: 0x8208, Recurrence: 0x8232, Attendees: 0x8238 },
  ],
  [/^IPM\.Task/i, { Start: 0x8104, Due: 0x8105, Completed: 0x810f, Owner: 0x811f }],
  [/^REPORT\./i, { Report: 0x1001, 'Original subject': 0x0049, 'Original recipients': 0x0074 }],
  [
    /^IPM\.Contact/i,
    {
      Name: 0x3001,
      'Job title': 0x3a17,
      Department: 0x3a18,
      Company: 0x3a16,
      Email: 0x8083,
      'Email 2': 0x8093,
      'Email 3': 0x80a3,
      'Business phone': 0x3a08,
      'Home phone': 0x3a09,
      'Mobile phone': 0x3a1c,
      'Other phone': 0x3a1f,
      Fax: 0x3a24,
      'Business address': 0x801b,
      'Home address': 0x801a,
      'Other address': 0x801c,
      'Web page': 0x3a51,
      Birthday: 0x3a42,
      Anniversary: 0x3a41,
    },
  ],
];

/** The properties that are a day and no moment, each with the one that may hold it without a time zone. */
const DAYS = new Map([
  [0x3a42, 0x80de],
  [0x3a41, 0x80df],
  [0x8104, 0x8104],
  [0x8105, 0x8105],
  [0x810f, 0x810f],
]);
const HALF_A_DAY_MS = 12 * 3600 * 1000;

function dateText(properties: Properties, id: number, reading: MailReading): string | undefined {
  const date = dateOf(properties, id);
  const localId = DAYS.get(id);
  if (!date || !localId) return date && reading.formatDate(date);
  // It is midnight in the writer's zone, which is not stored, so the nearest midnight is taken.
  return reading.formatDay(dateOf(properties, localId) ?? new Date(date.getTime() + HALF_A_DAY_MS));
}

/** The fields of an appointment, task, report or contact, a line each. Empty for a mail. */
export async function detailsOf(
  itemClass: string,
  properties: Properties,
  text: ReadText,
  reading: MailReading,
): Promise<string> {
  if (/^IPM\.DistList/i.test(itemClass))
    reading.warn('MAIL_CONTENT_OMITTED', 'The members of this contact group are not shown.');
  const fields = DETAILS.find(([pattern]) => pattern.test(itemClass))?.[1] ?? {};
  const lines: string[] = [];
  for (const [label, id] of Object.entries(fields)) {
    const value = dateText(properties, id, reading) ?? (await text(properties, id));
    if (value) lines.push(`${label}: ${value.trim().replace(/[\r\n]+/g, ', ')}`);
  }
  return lines.join('\n');
}
