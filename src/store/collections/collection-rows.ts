import { DocgateError } from '../../errors.ts';
import type { CollectionRow } from '../database/tables.ts';
import type { Keyring } from '../keys/keyring.ts';
import type { Binding, Collection, CollectionSummary, Element, Metadata } from './collection.ts';
import { openSources, sealSources } from './sealed-sources.ts';

const MOST_ELEMENTS = 2000;
// Every change reads and writes the whole, on the gateway's event loop.
const LARGEST = 4 * 2 ** 20;
const LARGEST_METADATA = 2 ** 18;

export type CollectionHead = Omit<CollectionRow, 'elements' | 'bindings'>;

function headOf(row: CollectionHead): Omit<Collection, 'elements'> {
  return {
    id: row.id,
    typeId: row.type_id,
    state: row.state,
    createdBy: row.client,
    dateCreated: new Date(row.created_at).toISOString(),
    dateModified: new Date(row.updated_at).toISOString(),
    version: row.version,
    metadata: JSON.parse(row.metadata) as Metadata,
  };
}

export function toSummary(row: CollectionHead): CollectionSummary {
  return { ...headOf(row), elementCount: row.element_count };
}

export function toCollection(row: CollectionRow, keyring: Keyring): Collection {
  return { ...headOf(row), elements: openSources(keyring, JSON.parse(row.elements) as Element[]) };
}

function checkLimit(amount: number, limit: number, what: string, wayOut: string): void {
  if (amount > limit) throw new DocgateError('LIMIT_EXCEEDED', `A collection may have ${limit} ${what}. ${wayOut}.`);
}

/** Refuses a collection that is too large to keep. */
export function toRow(collection: Collection, bindings: Binding[], keyring: Keyring): CollectionRow {
  const elements = JSON.stringify(collection.elements);
  const metadata = JSON.stringify(collection.metadata);
  const split = 'Put some into another collection, and refer to that';
  checkLimit(collection.elements.length, MOST_ELEMENTS, 'elements', split);
  checkLimit(Buffer.byteLength(elements), LARGEST, 'bytes of elements, files aside', split);
  checkLimit(Buffer.byteLength(metadata), LARGEST_METADATA, 'bytes of metadata', 'Put long texts into an element');
  return {
    id: collection.id,
    client: collection.createdBy,
    type_id: collection.typeId,
    state: collection.state,
    version: collection.version,
    element_count: collection.elements.length,
    created_at: Date.parse(collection.dateCreated),
    updated_at: Date.parse(collection.dateModified),
    metadata,
    elements: JSON.stringify(sealSources(keyring, collection.elements)),
    bindings: JSON.stringify(bindings),
  };
}
