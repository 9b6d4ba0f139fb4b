import { RotateCw } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { JobView } from '../../wire/job.ts';
import { api } from '../api/session.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { ParameterForm } from '../ui/parameter-form.tsx';
import { valuesOf, type Declared, type Entries } from '../ui/parameters.ts';
import { act } from '../ui/toasts.tsx';

interface Props {
  job: JobView;
  onRetried: () => void;
}

const PASSWORD: Declared = { password: { type: 'string', description: 'Opens locked files.', secret: true } };

/** Secrets are erased when a job ends. Those that open files are asked for only once one has been missed. */
async function secretsToAsk({ template, error }: JobView): Promise<Declared | undefined> {
  const { parameters = PASSWORD } = (await api().listTemplates()).find(({ id }) => id === template) ?? {};
  const secrets = Object.entries(parameters).filter(([, { secret }]) => secret);
  const needed = secrets.some(([name]) => !/^passwords?$/.test(name) || error?.code === 'PASSWORD_REQUIRED');
  return needed ? Object.fromEntries(secrets) : undefined;
}

function SecretsDialog(props: Props & { secrets: Declared; onClose: () => void }): JSX.Element {
  const { job, secrets, onRetried, onClose } = props;
  const [entries, setEntries] = useState<Entries>({});
  async function retry(): Promise<void> {
    await api().retry(job.id, valuesOf(secrets, entries));
    onClose();
    onRetried();
  }
  return (
    <FormDialog title="Retry with a password" deed="Retry" onSubmit={retry} onClose={onClose}>
      <p class="muted">A password is used for this run alone, and erased when the job ends.</p>
      <ParameterForm declared={secrets} entries={entries} onChange={setEntries} />
    </FormDialog>
  );
}

export function Retry({ job, onRetried }: Props): JSX.Element {
  const [secrets, setSecrets] = useState<Declared>();
  async function retry(): Promise<void> {
    const asked = await secretsToAsk(job);
    if (asked) return setSecrets(asked);
    await api().retry(job.id).finally(onRetried);
  }
  return (
    <>
      <button class="button primary" onClick={() => act(retry)}>
        <RotateCw size={15} aria-hidden />
        {job.error?.code === 'PASSWORD_REQUIRED' ? 'Retry with a password' : 'Retry'}
      </button>
      {secrets && (
        <SecretsDialog job={job} secrets={secrets} onRetried={onRetried} onClose={() => setSecrets(undefined)} />
      )}
    </>
  );
}
