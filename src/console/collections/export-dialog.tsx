import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { JobView } from '../../wire/job.ts';
import { api } from '../api/session.ts';
import { useLoad } from '../api/use-load.ts';
import { Actions } from '../job/actions.tsx';
import { Outcome } from '../job/outcome.tsx';
import { useJob } from '../job/use-job.ts';
import { href } from '../shell/router.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Check, Choice } from '../ui/fields.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { counted, sizeText } from '../ui/format.ts';
import { ParameterForm } from '../ui/parameter-form.tsx';
import { valuesOf, type Entries } from '../ui/parameters.ts';
import { Loaded } from '../ui/states.tsx';
import { ConfirmMarks } from './confirm-marks.tsx';
import type { DialogProps } from './details.tsx';
import { pathOf } from './requests.ts';

function summaryOf([first, ...others]: JobView['results']): string {
  if (!first || others.length > 0) return counted(others.length + 1, 'file');
  return [first.name, first.pages && counted(first.pages, 'page'), sizeText(first.size)].filter(Boolean).join(' · ');
}

function Exported({
  id,
  editor,
  onAgain,
  onClose,
}: DialogProps & { id: string; onAgain: () => Promise<void> }): JSX.Element {
  const load = useJob(id);
  return (
    <Dialog title="Export" class="wide" onClose={onClose}>
      <Loaded load={load}>
        {(job) => (
          <>
            {job.results.length > 0 && (
              <p class="notice success" role="status">
                Ready: {summaryOf(job.results)}
              </p>
            )}
            <Outcome job={job} />
            <ConfirmMarks editor={editor} job={job} onConfirmed={onAgain} />
          </>
        )}
      </Loaded>
      <div class="row between">
        <a href={href(['jobs', id])}>Open the job</a>
        <div class="row">
          <button class="button" onClick={onClose}>
            Close
          </button>
          {load.value && <Actions job={load.value} onChanged={load.reload} />}
        </div>
      </div>
    </Dialog>
  );
}

export function ExportDialog({ editor, shownView, onClose }: DialogProps & { shownView: string }): JSX.Element {
  const templates = useLoad(() => api().listTemplates(), []);
  const [view, setView] = useState(shownView);
  const [template, setTemplate] = useState('x2pdf');
  const [tableOfContents, setTableOfContents] = useState(true);
  const [entries, setEntries] = useState<Entries>({});
  const [jobId, setJobId] = useState<string>();

  const declared = templates.value?.find(({ id }) => id === template)?.parameters ?? {};
  async function start(): Promise<void> {
    const json = { view, template, tableOfContents, parameters: valuesOf(declared, entries) };
    await editor.uploaded();
    const job = await editor.draft.whenSaved(({ id }, headers) =>
      api().json<JobView>('POST', pathOf(id, 'export'), { json, headers }),
    );
    setJobId(job.id);
  }
  if (jobId) return <Exported key={jobId} id={jobId} editor={editor} onAgain={start} onClose={onClose} />;

  const views = editor.type.views.map(({ name, label }): [string, string] => [name, label]);
  return (
    <FormDialog title="Export" deed="Start the export" onSubmit={start} onClose={onClose}>
      <Choice label="View" value={view} options={views} onChange={setView} />
      <Loaded load={templates}>
        {(all) => (
          <Choice
            label="Template"
            value={template}
            options={all.map(({ id, name }) => [id, `${name} (${id})`])}
            onChange={setTemplate}
          />
        )}
      </Loaded>
      <Check label="Begin with a table of contents" value={tableOfContents} onChange={setTableOfContents} />
      <details>
        <summary>Options of the template</summary>
        <ParameterForm declared={declared} entries={entries} onChange={setEntries} />
      </details>
      <p class="muted small">Titles and metadata go into the export as they are. A redaction does not change them.</p>
    </FormDialog>
  );
}
