import type { Engines } from '../engines/supervisor.ts';
import type { RenderOptions, UnpackOptions } from '../parts/options.ts';
import type { Cover, FilePart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';

export interface FormatContext<Options = RenderOptions> {
  options: Options;
  workspace: Workspace;
  engines: Engines;
}

export type UnpackContext = FormatContext<UnpackOptions>;

/** A format that becomes pages. Its errors give the cause and the way out; the step adds the part's name. */
export type Render = (part: FilePart, context: FormatContext) => Promise<Pdf>;

/** A container. It hands each file in it to `workspace.addChild`, and answers with a cover if it has pages of its own. */
export type Unpack = (part: FilePart, context: UnpackContext) => Promise<Cover | undefined>;
