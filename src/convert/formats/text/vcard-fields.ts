// How the properties of a vCard read as fields. One that has no label here is shown under its own name.
import type { Row } from '../../pdf/typeset/blocks.ts';
import type { Property } from './vcard-lines.ts';

/** In the order shown. */
const LABELS = new Map(
  Object.entries({
    FN: 'Name',
    N: 'Name',
    NICKNAME: 'Nickname',
    ORG: 'Organisation',
    TITLE: 'Job title',
    ROLE: 'Role',
    TEL: 'Phone',
    EMAIL: 'E-mail',
    IMPP: 'Messaging',
    ADR: 'Address',
    LABEL: 'Address label',
    URL: 'Web',
    BDAY: 'Birthday',
    ANNIVERSARY: 'Anniversary',
    GENDER: 'Gender',
    LANG: 'Language',
    TZ: 'Time zone',
    GEO: 'Position',
    RELATED: 'Related',
    MEMBER: 'Member',
    AGENT: 'Agent',
    CATEGORIES: 'Categories',
    NOTE: 'Note',
    PHOTO: 'Photo',
    LOGO: 'Logo',
    SOUND: 'Sound',
    KEY: 'Key',
  }),
);
const ORDER = [...LABELS.keys()];
/** These say how a value is written, and nothing about the contact. */
const SYNTAX = ['ENCODING', 'CHARSET', 'VALUE'];
const KINDS = new Map(Object.entries({ cell: 'mobile', pref: 'preferred' }));
const LABEL_WIDTH = 130;
export const GREY = '#555555';

function unescaped(value: string): string {
  return value.replace(/\\([nN,;:\\])/g, (_, character: string) => (/n/i.test(character) ? '\n' : character));
}

/** The parts between semicolons. */
function componentsOf(value: string): string[] {
  const components = [''];
  for (const [piece] of value.matchAll(/\\.?|;|[^\\;]+/gs)) {
    if (piece === ';') components.push('');
    else components[components.length - 1] += piece;
  }
  return components;
}

function joined(parts: (string | undefined)[], separator: string): string {
  return parts.filter((part) => part?.trim()).join(separator);
}

/** Version 2.1 escapes nothing but the semicolon, so `C:\new` is meant as it stands. */
export function textOf({ name, value }: Property, isOld: boolean): string {
  const plain = (text: string): string => (isOld ? text.replaceAll('\\;', ';') : unescaped(text)).trim();
  if (!['N', 'ADR', 'ORG'].includes(name)) {
    return /^(BDAY|ANNIVERSARY)$/.test(name) ? plain(value).replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3') : plain(value);
  }
  const parts = componentsOf(value).map(plain);
  if (name === 'ORG') return joined(parts, '\n');
  if (name === 'N') {
    const [family, given, further, prefix, ...suffixes] = parts;
    return joined([prefix, given, further, family, ...suffixes], ' ');
  }
  const [box, extension, street, town, region, postcode, ...country] = parts;
  return joined([box, extension, street, joined([postcode, town], ' '), region, ...country], '\n');
}

function rowOf(property: Property, text: string, ownLabel: string | undefined): Row {
  const { name, parameters } = property;
  const label = LABELS.get(name);
  const types = (parameters.get('TYPE') ?? []).map((type) => KINDS.get(type.toLowerCase()) ?? type.toLowerCase());
  const kinds = joined([ownLabel, ...types], ', ');
  const remarks = [...parameters]
    .filter(([key]) => key !== 'TYPE' && !SYNTAX.includes(key))
    .map(([key, values]) => `(${key.toLowerCase()}: ${unescaped(values.join(', '))})`);
  // What programs note for themselves matters least.
  const style = label || !name ? {} : { size: 7, color: GREY };
  return {
    cells: [
      { text: joined([label ?? name, kinds && `(${kinds})`], ' '), width: LABEL_WIDTH, color: GREY, ...style },
      { text: joined([text, ...remarks], '\n'), ...style },
    ],
  };
}

/** `describe` gives a property's value in words. */
export function rowsOf(card: Property[], describe: (property: Property) => string): Row[] {
  // Apple names a field in a line of its own, which has the same group.
  const named = new Set(card.filter(({ name }) => name !== 'X-ABLABEL').map(({ group }) => group));
  const labels = new Map<string, Property>();
  for (const property of card) {
    const { name, group } = property;
    if (name === 'X-ABLABEL' && group && named.has(group)) labels.set(group, property);
  }
  const rank = ({ name }: Property): number => (LABELS.has(name) ? ORDER.indexOf(name) : ORDER.length);
  const fields = card.filter((property) => labels.get(property.group) !== property);
  return fields
    .sort((one, other) => rank(one) - rank(other))
    .map((property) => {
      const label = labels.get(property.group);
      return rowOf(property, describe(property), label && describe(label).replace(/^_\$!<|>!\$_$/g, ''));
    })
    .filter(({ cells }) => cells[1]?.text);
}
