import type { DossierPlan } from '../export/plan.ts';
import type { Limits } from '../limits.ts';
import type { Parameters, Template } from '../templates/template.ts';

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
