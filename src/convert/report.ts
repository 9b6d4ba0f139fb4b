import type { DossierPlan } from './export/plan.ts';
import type { Template } from './templates/template.ts';

export type ParameterValue = string | number | boolean;
export type Parameters = Record<string, ParameterValue>;

export interface Limits {
  maxUnpacked: number;
  maxParts: number;
  maxDepth: number;
  maxPages: number;
  maxPixels: number;
  /** Milliseconds that an engine may take over one part. */
  engineTimeout: number;
}

/** Everything a conversion needs. It is plain data, because it crosses to a converter process. */
export interface Conversion {
  template: Template;
  /** As the client gave them, checked and typed, secrets included. The template's defaults fill the rest. */
  parameters: Parameters;
  /** The files are only read. A name is the client's text and never a path. */
  inputs: { name: string; path: string }[];
  /** For the export of a collection: how the inputs become the one PDF that the template sees. */
  dossier?: DossierPlan;
  /** An empty folder for this conversion alone. The caller removes it. */
  workDir: string;
  limits: Limits;
  /** The operator's templates folder, for a layout that replaces a built-in one. */
  templatesDir?: string;
}

/** One part of the input and what became of it. Pages count from 1. */
export interface Content {
  name: string;
  mediaType: string;
  size: number;
  status: 'converted' | 'embedded' | 'skipped';
  firstPage?: number;
  pages?: number;
  children: Content[];
}

export interface Warning {
  code: string;
  message: string;
  /** The names from the input down to the part, joined with `/`. */
  part?: string;
}

export interface ResultFile {
  name: string;
  mediaType: string;
  path: string;
  pages?: number;
}

export interface Converted {
  results: ResultFile[];
  /** One entry for each input, in order. */
  contents: Content[];
  warnings: Warning[];
}

export type ProgressListener = (percent: number) => void;

/** What a converter tells of its work as it goes. */
export type ConverterEvent =
  | { type: 'step'; id: string; step: string; outcome: string; milliseconds: number }
  | { type: 'engine'; engine: string; reason: string };
