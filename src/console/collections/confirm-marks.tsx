import type { JSX } from 'preact';
import type { JobView } from '../../wire/job.ts';
import { api } from '../api/session.ts';
import { href } from '../shell/router.ts';
import { act } from '../ui/toasts.tsx';
import type { Editor } from './editor.ts';
import { pathOf } from './requests.ts';

// At the very end, where no element's title can stand.
const REQUEST = /POST \/v1\/collections\/([\w-]+)\/elements\/([\w-]+)\/confirm-marks, and export again\.$/;

interface Props {
  editor: Editor;
  job: JobView;
  onConfirmed: () => Promise<void>;
}

/** The way on for an export that has stopped because an element's marks may have moved. */
export function ConfirmMarks({ editor: { draft }, job, onConfirmed }: Props): JSX.Element | null {
  const [, id, elementId] = REQUEST.exec(job.error?.message ?? '') ?? [];
  if (!id || !elementId) return null;
  const isOwn = id === draft.saved.value.id;
  const confirm = async (): Promise<void> => {
    if (isOwn) await draft.confirmMarks(elementId);
    else await api().json('POST', pathOf(id, 'elements', elementId, 'confirm-marks'));
    await onConfirmed();
  };
  return (
    <div class="notice warning row between">
      <p>
        {isOwn ? 'Close this to see' : <a href={href(['collections', id])}>Open its collection to see</a>} the marks on
        today's pages. Confirm them only if each is where it belongs.
      </p>
      <button class="button primary" onClick={() => act(confirm)}>
        Confirm the marks and export
      </button>
    </div>
  );
}
