import { escapeMarkup } from '../markup.ts';

const IRREGULAR_ITEMS: Record<string, string> = { children: 'content', deliveries: 'delivery' };

/** The element that stands for each item of a list. */
export function itemName(list: string): string {
  return IRREGULAR_ITEMS[list] ?? list.replace(/s$/, '');
}

function contentOf(name: string, value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => element(itemName(name), item)).join('');
  if (typeof value !== 'object' || value === null) return escapeMarkup(String(value));
  // A parameter's name is free text, which an element's name is not.
  const field = ([key, item]: [string, unknown]): string =>
    name === 'parameters' ? element('parameter', item, ` name="${escapeMarkup(key)}"`) : element(key, item);
  return Object.entries(value).map(field).join('');
}

function element(name: string, value: unknown, attributes: string = ''): string {
  return value === null || value === undefined ? '' : `<${name}${attributes}>${contentOf(name, value)}</${name}>`;
}

/** Writes what would be JSON as XML, in the shape that `parseXml` reads. What is null is left out. */
export function writeXml(root: string, value: object, namespace?: string): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element(root, value, namespace && ` xmlns="${namespace}"`)}`;
}
