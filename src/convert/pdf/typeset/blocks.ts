// What the typesetter lays out. Lengths are points.

export interface TextStyle {
  /** 10 unless given. */
  size?: number;
  bold?: boolean;
  /** Fixed pitch, for text that lines up its columns with spaces. */
  mono?: boolean;
  /** As `#rrggbb`; black unless given. */
  color?: string;
}

/** Wraps to its width. Line ends and spaces in the text are kept. */
export interface Text extends TextStyle {
  text: string;
  /** Unless given, text stands at the side on which its script starts. */
  align?: 'left' | 'center' | 'right';
  indent?: number;
}

export interface Cell extends Text {
  /** Cells without a width share what the others leave. */
  width?: number;
}

export interface Row {
  cells: Cell[];
  /** A click on the row goes to this page of the final PDF, counted from 1. */
  link?: number;
  background?: string;
  /** The colour of a hairline below the row. */
  border?: string;
  /** Shown again at the top of each further page of its table. */
  header?: boolean;
}

export type Block =
  /** A form feed in it starts a new page. `bars` stand at its left, one for each level of quoting. */
  | ({ type: 'text'; bars?: number } & Text)
  | { type: 'table'; rows: Row[] }
  | { type: 'rule'; color?: string }
  | { type: 'space'; height: number }
  /** A PNG or JPEG, such as a logo. A screen reader says its `name`. */
  | { type: 'picture'; bytes: Uint8Array; width: number; align?: Text['align']; name?: string };

/** A clickable area whose target page exists only once the PDFs are merged. */
export interface PageLink {
  pageIndex: number;
  rectangle: [left: number, bottom: number, right: number, top: number];
  targetPage: number;
}

/** The margin on every side of typeset pages and of mail bodies. 80 columns of plain text fit between them. */
export const MARGIN = 54;
