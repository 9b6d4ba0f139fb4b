import type { XmpProperty } from './xmp.ts';

export const FIELD_NAMES = [
  'title',
  'author',
  'subject',
  'keywords',
  'creator',
  'producer',
  'created',
  'modified',
] as const;
export type Field = (typeof FIELD_NAMES)[number];

interface Places extends Pick<XmpProperty, 'namespace' | 'prefix' | 'name'> {
  info: string;
  form: 'Alt' | 'Seq' | 'text' | 'date';
}

const DC = { namespace: 'http://purl.org/dc/elements/1.1/', prefix: 'dc' };
const PDF = { namespace: 'http://ns.adobe.com/pdf/1.3/', prefix: 'pdf' };
const XMP = { namespace: 'http://ns.adobe.com/xap/1.0/', prefix: 'xmp' };

/** Where each standard field stands in the Info dictionary and in XMP. */
export const FIELDS: Record<Field, Places> = {
  title: { info: 'Title', ...DC, name: 'title', form: 'Alt' },
  author: { info: 'Author', ...DC, name: 'creator', form: 'Seq' },
  subject: { info: 'Subject', ...DC, name: 'description', form: 'Alt' },
  keywords: { info: 'Keywords', ...PDF, name: 'Keywords', form: 'text' },
  creator: { info: 'Creator', ...XMP, name: 'CreatorTool', form: 'text' },
  producer: { info: 'Producer', ...PDF, name: 'Producer', form: 'text' },
  created: { info: 'CreationDate', ...XMP, name: 'CreateDate', form: 'date' },
  modified: { info: 'ModDate', ...XMP, name: 'ModifyDate', form: 'date' },
};

/** The standard field that an XMP property holds, if any. */
export function fieldOf({ namespace, name }: Pick<XmpProperty, 'namespace' | 'name'>): Field | undefined {
  return FIELD_NAMES.find((field) => FIELDS[field].namespace === namespace && FIELDS[field].name === name);
}
