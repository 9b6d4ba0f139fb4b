import { readFile } from 'node:fs/promises';
import { htmlToText } from 'html-to-text';
import ICAL from 'ical.js';
import { keepOriginal } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Block, Row } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import { describeDuration, describeRecurrence, describeTime, type Reader } from './calendar-times.ts';
import { decodePart } from './decode.ts';
import { renderBlocks, renderFixedPitch } from './pages.ts';

/** In the order shown. Any other property follows in small print under its own name. */
const LABELS = new Map(
  Object.entries({
    dtstart: 'Start',
    dtend: 'End',
    duration: 'Duration',
    due: 'Due',
    rrule: 'Repeats',
    rdate: 'Also on',
    exdate: 'Except on',
    'recurrence-id': 'Replaces',
    location: 'Location',
    organizer: 'Organiser',
    attendee: 'Attendee',
    status: 'Status',
    trigger: 'When',
    url: 'Link',
    attach: 'Attachment',
    comment: 'Comment',
    description: 'Description',
    'x-alt-desc': 'Formatted text',
  }),
);
const ORDER = [...LABELS.keys()];
const KINDS = new Map(
  Object.entries({
    REQUEST: 'Invitation',
    REPLY: 'Reply to an invitation',
    CANCEL: 'Cancellation',
    COUNTER: 'Proposal of a change',
    vevent: 'Event',
    vtodo: 'Task',
    vjournal: 'Journal entry',
    valarm: 'Reminder',
    vcalendar: 'Calendar',
  }),
);
const GREY = '#5f6368';
const LABEL_WIDTH = 110;

function parameter(property: ICAL.Property, name: string): string | undefined {
  return property.getFirstParameter(name) || undefined;
}

function describePerson(property: ICAL.Property, address: string): string {
  const name = parameter(property, 'cn');
  const optional = parameter(property, 'role') === 'OPT-PARTICIPANT' ? 'optional' : undefined;
  const answer = parameter(property, 'partstat')?.toLowerCase().replace('needs-action', 'no answer yet');
  return [name ? `${name} <${address}>` : address, optional, answer].filter(Boolean).join(', ');
}

function describeValue(property: ICAL.Property, value: unknown, reader: Reader): string {
  if (value instanceof ICAL.Time) {
    // The file names the day after the last one.
    const shown = value.isDate && property.name === 'dtend' ? value.clone().adjust(-1, 0, 0, 0) : value;
    return describeTime(shown, parameter(property, 'tzid'), reader);
  }
  if (value instanceof ICAL.Recur) return describeRecurrence(value, reader);
  if (value instanceof ICAL.Duration) return describeDuration(value, reader) + (value.isNegative ? ' before' : '');
  if (property.type === 'binary')
    return parameter(property, 'x-filename') ?? parameter(property, 'filename') ?? 'A file';
  const text = String(value);
  if (property.type === 'cal-address') return describePerson(property, text.replace(/^mailto:/i, ''));
  if (property.name !== 'x-alt-desc') return text.trim();
  return htmlToText(text.replace(/\\n/gi, '\n').replace(/\\([,;\\])/g, '$1'), { wordwrap: false });
}

function rowOf(property: ICAL.Property, reader: Reader): Row {
  const label = LABELS.get(property.name);
  const values: unknown[] = property.getValues();
  const text = values.map((value) => describeValue(property, value, reader)).join('\n');
  const style = label ? {} : { size: 7, color: GREY };
  return {
    cells: [
      { text: label ?? property.name.toUpperCase(), width: LABEL_WIDTH, color: GREY, ...style },
      { text, ...style },
    ],
  };
}

function blocksOf(component: ICAL.Component, reader: Reader): Block[] {
  if (component.name === 'vtimezone') return [];
  const method = String(component.parent?.getFirstPropertyValue('method')).toUpperCase();
  const kind = KINDS.get(method) ?? KINDS.get(component.name) ?? component.name.toUpperCase();
  const summary = component.getFirstProperty('summary');
  const rank = ({ name }: ICAL.Property): number => (LABELS.has(name) ? ORDER.indexOf(name) : ORDER.length);
  const properties = component.getAllProperties().filter((property) => property !== summary);
  const title: Block[] = summary ? [{ type: 'text', text: String(summary.getFirstValue()), size: 15, bold: true }] : [];
  const own: Block[] = [
    { type: 'text', text: kind, color: GREY },
    ...title,
    { type: 'rule' },
    { type: 'table', rows: properties.sort((a, b) => rank(a) - rank(b)).map((property) => rowOf(property, reader)) },
    { type: 'space', height: 16 },
  ];
  const inner = component.getAllSubcomponents().flatMap((child) => blocksOf(child, reader));
  // The calendar's own properties matter least.
  return component.parent ? [...own, ...inner] : [...inner, ...own];
}

/** Some programs fold a line in the middle of a UTF-8 character, so lines are joined before they are decoded. */
function unfold(bytes: Buffer): Buffer {
  return bytes.includes(0) ? bytes : Buffer.from(bytes.toString('latin1').replace(/\r?\n[ \t]/g, ''), 'latin1');
}

/** Undefined for a file that is no valid calendar. */
function calendarBlocks(text: string, reader: Reader): Block[] | undefined {
  try {
    const parsed = ICAL.parse(text.trim()) as unknown[];
    const calendars = (typeof parsed[0] === 'string' ? [parsed] : parsed) as unknown[][];
    return calendars.flatMap((calendar) => blocksOf(new ICAL.Component(calendar), reader));
  } catch {
    return undefined;
  }
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace, options } = context;
  const text = await decodePart(unfold(await readFile(part.path)), part, context);
  const blocks = calendarBlocks(text, options);
  if (!blocks) {
    workspace.warn(part, 'SHOWN_AS_TEXT', 'The calendar is not valid iCalendar, so its source text is shown.');
    return renderFixedPitch(text, part, context);
  }
  const { pdf } = await renderBlocks(blocks, part, context);
  if (/;VALUE=BINARY/i.test(text)) {
    keepOriginal(part, pdf, workspace, 'CALENDAR_ATTACHMENT', 'Files inside the calendar are only named.');
  }
  return pdf;
}
