import type { Content } from '../../conversion.ts';
import type { Cover, FilePart } from '../../flow/part.ts';
import type { TextBlock } from '../../pdf/typeset.ts';
import type { FormatContext } from '../format.ts';
import { renderBlocks } from '../text/plain.ts';

/** What the cover shows of a mail, whichever format it came in. */
export interface Mail {
  from: string;
  to: string;
  cc: string;
  date: string;
  subject: string;
  text: string;
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

function directoryLines(contents: Content[], indent: string): string[] {
  return contents.flatMap(({ name, status, firstPage, children }) => [
    `${indent}${oneLine(name)} (${status === 'converted' ? '' : 'not converted, '}page ${firstPage ?? '-'})`,
    ...directoryLines(children, `${indent}  `),
  ]);
}

function blocksOf(mail: Mail, attachments: Content[]): TextBlock[] {
  const fields = { From: mail.from, To: mail.to, Cc: mail.cc, Date: mail.date, Subject: mail.subject };
  const header = Object.entries(fields)
    .filter(([, value]) => value)
    .map(([label, value]): TextBlock => ({
      text: `${label}:`.padEnd('Subject: '.length) + oneLine(value),
      weight: label === 'Subject' ? 'bold' : 'regular',
    }));
  const directory = attachments.length > 0 ? ['', 'Attachments:', ...directoryLines(attachments, '  ')] : [];
  return [...header, { text: [...directory, '', mail.text].join('\n').trimEnd() }];
}

/** The header fields, the attachment directory, then the body. */
export function mailCover(mail: Mail, part: FilePart, context: FormatContext): Cover {
  return (attachments) => renderBlocks(blocksOf(mail, attachments), part, context);
}
