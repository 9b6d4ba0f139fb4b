import { Download, FolderOpen, StickyNote, Tags } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Collection } from '../../collections/collection.ts';
import { marksOf } from '../../collections/marks.ts';
import type { CollectionTypeView } from '../../wire/collection-type.ts';
import { useLoad } from '../api/use-load.ts';
import { usePdf } from '../pages/use-pdf.ts';
import { changeQuery, href, place } from '../shell/router.ts';
import { DropZone } from '../ui/drop-zone.tsx';
import { Choice } from '../ui/fields.tsx';
import { counted, explain } from '../ui/format.ts';
import { PageHeader } from '../ui/page-header.tsx';
import { Empty, Loaded, Loading } from '../ui/states.tsx';
import { CollectionDetails, ElementDetails, NewNote } from './details.tsx';
import { DocumentCard } from './document-card.tsx';
import type { Editor } from './editor.ts';
import { ExportDialog } from './export-dialog.tsx';
import { PageDialog } from './page-dialog.tsx';
import { sequencesOf } from './pages.ts';
import { getCollection, getType, nameOf } from './requests.ts';
import type { Sources } from './sources.ts';
import { Toolbar } from './toolbar.tsx';
import { useEditor, useTree } from './use-editor.ts';
import { ViewTree } from './view-tree.tsx';

const BACK = { href: href(['collections']), label: 'Collections' };

function OpenPdf({ sources, pdfId }: { sources: Sources; pdfId: string }): null {
  const load = usePdf(pdfId);
  useEffect(() => sources.opened(pdfId, load), [load.value, load.error]);
  useEffect(() => (): void => sources.opened(pdfId, { reload: load.reload }), []);
  return null;
}

/** Keeps each PDF open once, however many documents have pages of it. */
function OpenPdfs({ editor: { draft, sources } }: { editor: Editor }): JSX.Element {
  const sequences = draft.shown.value.elements.flatMap(sequencesOf);
  const fileIds = sequences.map(({ fileId }) => fileId);
  const marked = new Set(sequences.filter((one) => marksOf(one).length > 0).map(({ fileId }) => fileId));
  useEffect(() => fileIds.forEach((fileId) => sources.want(fileId, marked.has(fileId))), [fileIds.join()]);
  const pdfIds = new Set(fileIds.flatMap((fileId) => sources.previews.value[fileId]?.pdfId ?? []));
  return (
    <>
      {Array.from(pdfIds, (pdfId) => (
        <OpenPdf key={pdfId} sources={sources} pdfId={pdfId} />
      ))}
    </>
  );
}

function Documents({ editor }: { editor: Editor }): JSX.Element {
  const [detailed, setDetailed] = useState<string>();
  const documents = editor.documents.value;
  const { elements } = editor.draft.shown.value;
  const element = elements.find(({ id }) => id === detailed);
  const [upload] = editor.uploads.value;
  return (
    <div class="stack">
      <Toolbar editor={editor} />
      {documents.map((one, at) => (
        <DocumentCard
          key={one.element.id}
          editor={editor}
          document={one}
          before={documents[at - 1]}
          after={documents[at + 1]}
          onDetails={() => setDetailed(one.element.id)}
        />
      ))}
      {upload && <Loading label={`Sending ${upload.name}`} />}
      {documents.length === 0 && !upload && (
        <div class="card">
          <Empty Icon={FolderOpen} title={elements.length > 0 ? 'This view shows no documents' : 'No documents yet'}>
            Drop mails, scans, Office files or PDFs anywhere in this window.
          </Empty>
        </div>
      )}
      <p id="collections-keys" class="muted small" hidden={documents.length === 0}>
        Drag pages to move them, or press Alt and an arrow key. Shift and Ctrl select several. R rotates, Delete
        deletes, and Enter or a double click opens a page.
      </p>
      {element && <ElementDetails editor={editor} element={element} onClose={() => setDetailed(undefined)} />}
    </div>
  );
}

function Workbench({ collection, type }: { collection: Collection; type: CollectionTypeView }): JSX.Element {
  const editor = useEditor(collection, type);
  const { shown, saving, refusal } = editor.draft;
  const view = (type.views.find(({ name }) => name === place.value.query.get('view')) ?? type.views[0])?.name ?? '';
  const tree = useTree(editor, view);
  const [dialog, setDialog] = useState<'details' | 'note' | 'export'>();
  const dialogProps = { editor, onClose: (): void => setDialog(undefined) };
  const leftOut = shown.value.elements.length - editor.documents.value.length;
  return (
    <>
      <PageHeader title={nameOf(shown.value)} badge={<span class="badge">{shown.value.state}</span>} back={BACK}>
        <span class="muted small" role="status">
          {saving.value ? 'Saving…' : refusal.value ? '' : 'All changes saved'}
        </span>
        <button class="button" aria-label="Details of the collection" onClick={() => setDialog('details')}>
          <Tags size={15} aria-hidden />
          Details
        </button>
        <button class="button" onClick={() => setDialog('note')}>
          <StickyNote size={15} aria-hidden />
          Add a note
        </button>
        <button class="button primary" disabled={shown.value.elements.length === 0} onClick={() => setDialog('export')}>
          <Download size={15} aria-hidden />
          Export
        </button>
      </PageHeader>
      {refusal.value && (
        <div class="notice danger row between collections-refusal" role="alert">
          <p>{refusal.value}</p>
          <button class="button small" onClick={() => (refusal.value = undefined)}>
            Dismiss
          </button>
        </div>
      )}
      <div class="collections-columns">
        <nav class="card stack collections-side" aria-label="Contents">
          <Choice
            label="View"
            value={view}
            options={type.views.map(({ name, label }) => [name, label])}
            onChange={(name) => changeQuery({ view: name }, true)}
          />
          {tree.error !== undefined ? (
            <p class="notice danger" role="alert">
              This view cannot be shown. {explain(tree.error)}
            </p>
          ) : (
            tree.value && <ViewTree editor={editor} nodes={tree.value.nodes} />
          )}
          {leftOut > 0 && <p class="muted small">This view leaves out {counted(leftOut, 'document')}.</p>}
          <DropZone onFiles={(files) => editor.addFiles(files)} />
        </nav>
        {editor.tree.value || tree.error ? <Documents editor={editor} /> : <Loading />}
      </div>
      <OpenPdfs editor={editor} />
      {editor.opened.value && <PageDialog editor={editor} spot={editor.opened.value} />}
      {dialog === 'details' && <CollectionDetails {...dialogProps} />}
      {dialog === 'note' && <NewNote {...dialogProps} />}
      {dialog === 'export' && <ExportDialog {...dialogProps} shownView={view} />}
    </>
  );
}

export function CollectionPage({ id }: { id: string }): JSX.Element {
  const load = useLoad(async () => {
    const collection = await getCollection(id);
    return { collection, type: await getType(collection.typeId) };
  }, [id]);
  return (
    <>
      {!load.value && <PageHeader title="Collection" back={BACK} />}
      <Loaded load={load}>{(loaded) => <Workbench {...loaded} />}</Loaded>
    </>
  );
}
