// Who wrote to whom. An item that came over the internet also keeps the header that it came with.
import type { Mail } from '../mail.ts';
import { splitEntities } from '../mime/entity.ts';
import { headerOf } from '../mime/fields.ts';
import type { MailContent } from '../reading.ts';
import { dateOf, numberOf, type Item, type Properties, type ReadText } from './item.ts';

type Header = Omit<Mail, keyof MailContent>;

interface Person {
  name: string;
  address: string;
}

// Property numbers; of several, the first that is set counts.
const SUBJECT = [0x0037, 0x0e1d, 0x0070];
const DATE = [0x0039, 0x0e06, 0x3007];
const AUTHOR = { name: [0x0042], address: [0x5d02, 0x0065] };
const SENDER = { name: [0x0c1a], address: [0x5d01, 0x0c1f] };
const CREATOR = { name: [0x3ff8], address: [0x5d0a] };
const LAST_EDITOR = { name: [0x3ffa], address: [0x5d0b] };
const RECIPIENT = { name: [0x3001], address: [0x39fe, 0x3003], kind: 0x0c15 };
const RECIPIENTS = { to: { kind: 1, names: 0x0e04 }, cc: { kind: 2, names: 0x0e03 }, bcc: { kind: 3, names: 0x0e02 } };
const TRANSPORT_HEADER = 0x007d;
const MESSAGE_ID = 0x1035;
const REPLY_NAMES = 0x0050;
const IMPORTANCE = 0x0017;
const IMPORTANCES = ['low', undefined, 'high'] as const;
const LONGEST_HEADER = 256 * 1024;

/** Inside Exchange, an address is a directory path that means nothing to a reader. */
function isAddress(address: string): boolean {
  return address.includes('@') && !address.startsWith('/');
}

async function personOf(properties: Properties, ids: typeof SENDER, text: ReadText): Promise<Person> {
  const name = (await text(properties, ...ids.name)).replace(/^'(.*)'$/, '$1');
  const addresses = await Promise.all(ids.address.map((id) => text(properties, id)));
  return { name, address: addresses.find(isAddress) ?? addresses.find(Boolean) ?? '' };
}

function written({ name, address }: Person): string {
  if (!isAddress(address) || name.includes(address)) return name || address;
  return name ? `${name} <${address}>` : address;
}

/** The people of a header field as `headerOf` writes it. */
function peopleIn(field = ''): Person[] {
  return (field.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((entry) => {
    const [name = '', address = name] = entry.split(/[<>]/);
    return { name: name.trim().replace(/^"|"$/g, ''), address: address.trim() };
  });
}

/** A person without an address gets that of the first of `others` who has one. */
function completed(person: Person, others: Person[]): Person {
  const other = others.find(({ address }) => isAddress(address));
  return isAddress(person.address) || !other ? person : { name: person.name || other.name, address: other.address };
}

function namesakes({ name }: Person, people: Person[]): Person[] {
  return people.filter((other) => other.name === name);
}

async function transportHeader(properties: Properties, text: ReadText): Promise<Partial<Header>> {
  const stored = (await text(properties, TRANSPORT_HEADER)).slice(0, LONGEST_HEADER).trimStart();
  const [fields = ''] = stored.replace(/^Microsoft Mail Internet Headers.*\s*/, '').split(/\n\r?\n/, 1);
  return fields.includes(':') ? headerOf(await splitEntities(Buffer.from(`${fields}\n\n`))) : {};
}

async function originOf(
  properties: Properties,
  text: ReadText,
  transport: Partial<Header>,
): Promise<Pick<Header, 'from' | 'sender'>> {
  const read = (ids: typeof SENDER): Promise<Person> => personOf(properties, ids, text);
  const [author, sender] = [await read(AUTHOR), await read(SENDER)];
  const editors = [await read(CREATOR), await read(LAST_EDITOR)];
  // Whoever made or last changed the item may be someone else, such as its recipient.
  const unnamed = editors.filter(({ name }) => !name);
  const senderAsEditor = [...namesakes(sender, editors), ...unnamed];
  const from = peopleIn(transport.from);
  if (author.name && sender.name && author.name !== sender.name) {
    return {
      from: written(completed(author, [...from, ...namesakes(author, editors)])),
      sender: written(completed(sender, [...peopleIn(transport.sender), ...senderAsEditor])),
    };
  }
  const one = { name: author.name || sender.name, address: author.address || sender.address };
  return { from: written(completed(one, [sender, ...from, ...senderAsEditor])), sender: transport.sender };
}

export async function headerOfItem({ properties, recipients }: Item, text: ReadText): Promise<Header> {
  const transport = await transportHeader(properties, text);
  const recipientsOf = async (field: keyof typeof RECIPIENTS): Promise<string> => {
    const { kind, names } = RECIPIENTS[field];
    const listed = recipients.filter((recipient) => ((numberOf(recipient, RECIPIENT.kind) ?? 1) & 0xf) === kind);
    const people = await Promise.all(listed.map((recipient) => personOf(recipient, RECIPIENT, text)));
    const known = new Map(peopleIn(transport[field]).map((person) => [person.name, [person]]));
    const entries = people.map((person) => written(completed(person, known.get(person.name) ?? [])));
    return entries.filter(Boolean).join(', ') || text(properties, names);
  };
  return {
    ...(await originOf(properties, text, transport)),
    to: await recipientsOf('to'),
    cc: await recipientsOf('cc'),
    bcc: await recipientsOf('bcc'),
    replyTo: transport.replyTo || (await text(properties, REPLY_NAMES)),
    importance: IMPORTANCES[numberOf(properties, IMPORTANCE) ?? 1] ?? transport.importance,
    messageId: (await text(properties, MESSAGE_ID)) || transport.messageId,
    headers: transport.headers ?? {},
    date: DATE.map((id) => dateOf(properties, id)).find(Boolean) ?? '',
    subject: await text(properties, ...SUBJECT),
  };
}
