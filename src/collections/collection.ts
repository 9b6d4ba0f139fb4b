import type { Element } from '../store/collections/collection.ts';

export type {
  Collection,
  CollectionSummary,
  Element,
  Metadata,
  PageSequence,
  Source,
  Specification,
} from '../store/collections/collection.ts';

/** A node of a view's tree. One without an element is a folder. */
export interface ViewNode {
  /** What an export calls it: its title visualization as plain text, or else its name. */
  title: string;
  elementId?: string;
  /** By key. The value of `html` has been sanitised. */
  visualizations: Record<string, string>;
  properties: Record<string, unknown>;
  children: ViewNode[];
}

/** What an element is called where no rule says otherwise. */
export function titleOf({ metadata, specification }: Pick<Element, 'metadata' | 'specification'>): string {
  if (metadata.title) return String(metadata.title);
  if (specification.type === 'artifact') return specification.name;
  if (specification.type === 'compositePaged') return specification.pageSequences[0]?.name ?? 'Document';
  return specification.type === 'embeddedArtifact' ? 'Note' : 'Collection';
}
