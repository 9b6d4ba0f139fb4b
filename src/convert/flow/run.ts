import type { Conversion, Converted, ConverterEvent, ProgressListener } from '../conversion.ts';
import type { Supervisor } from '../engines/supervisor.ts';
import { toContent, withDescendants, type Part } from './part.ts';
import { planSteps } from './plan.ts';
import { writeResults } from './results.ts';
import { Workspace } from './workspace.ts';

function warnOfUnusedCovers(workspace: Workspace): void {
  for (const part of withDescendants(workspace.inputs).filter(({ cover, pages }) => cover && !pages)) {
    workspace.warn(part, 'COVER_DROPPED', 'Its own text is in no result, because the template has no merge step.');
  }
}

/** Runs a template's steps in sequence. The parts that are live at the end are the results. */
export async function runFlow(
  conversion: Conversion,
  engines: Supervisor,
  onProgress: ProgressListener,
  onEvent: (event: ConverterEvent) => void,
): Promise<Converted> {
  const { template, parameters } = conversion;
  const steps = planSteps(template, parameters);
  engines.timeout = conversion.limits.engineTimeout;
  const workspace = new Workspace(conversion);
  for (const { name, path } of conversion.inputs) await workspace.addInput(name, path);

  let reported = 0;
  const report = (stagesDone: number): void => {
    // Writing the results is the last stage.
    const percent = Math.floor((100 * stagesDone) / (steps.length + 1));
    if (percent > reported) onProgress((reported = percent));
  };

  let parts: Part[] = [...workspace.inputs];
  for (const [index, { step, run }] of steps.entries()) {
    const start = performance.now();
    parts = await run(parts, {
      workspace,
      engines,
      setOutcome: () => undefined,
      progress: (share) => report(index + share),
    });
    onEvent({ type: 'step', step, milliseconds: performance.now() - start });
    report(index + 1);
  }
  warnOfUnusedCovers(workspace);
  const results = await writeResults(parts, workspace);
  report(steps.length + 1);
  return { results, contents: workspace.inputs.map(toContent), warnings: workspace.warnings };
}
