import { ChevronLeft, ChevronRight, Plus, RotateCw, X, ZoomIn, ZoomOut } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { titleOf } from '../../collections/collection.ts';
import type { Area } from '../../convert/pdf/pages/area.ts';
import { Dialog } from '../ui/dialog.tsx';
import { act } from '../ui/toasts.tsx';
import { storedArea } from './areas.ts';
import type { Editor } from './editor.ts';
import { Marking } from './marking.tsx';
import { mark, rotate, type Mark, type Spot } from './pages.ts';
import { MARK_NAMES, Sheet } from './sheet.tsx';
import { Tool } from './tool.tsx';

const TOOLS = ['redaction', 'highlight', 'note'] as const;
const MIDDLE: Area = { x: 0.4, y: 0.48, width: 0.2, height: 0.03 };

interface ListProps {
  marks: Mark[];
  current?: number;
  onChange: (marks: Mark[]) => void;
}

function MarkList({ marks, current, onChange }: ListProps): JSX.Element {
  return (
    <ul class="collections-marks">
      {marks.map((one, at) => {
        const name = `${MARK_NAMES[one.type]} ${at + 1}`;
        return (
          <li key={at} aria-current={at === current}>
            <div class="row between">
              {name}
              <Tool Icon={X} label={`Remove ${name.toLowerCase()}`} onClick={() => onChange(marks.toSpliced(at, 1))} />
            </div>
            {one.type === 'note' && (
              <textarea
                aria-label={`Text of ${name.toLowerCase()}`}
                value={one.text ?? ''}
                onInput={(event) => onChange(marks.with(at, { ...one, text: event.currentTarget.value }))}
              />
            )}
          </li>
        );
      })}
    </ul>
  );
}

/** One page at a size to read and mark. */
export function PageDialog({ editor, spot }: { editor: Editor; spot: Spot }): JSX.Element | null {
  const [tool, setTool] = useState<Mark['type']>('redaction');
  const [current, setCurrent] = useState<number>();
  const [zoom, setZoom] = useState(1);
  const desk = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (current !== undefined) desk.current?.querySelectorAll('button')[current]?.focus();
  }, [current]);

  const { element, pages, editable } = editor.document(spot.elementId) ?? {};
  const page = pages?.[spot.at];
  const pdf = page && editor.sources.pdfs.value[page.source.fileId]?.value;
  if (!element || !page || !pdf) return null;

  const spots = editor.spots.value;
  const index = spots.findIndex(({ elementId, at }) => elementId === spot.elementId && at === spot.at);
  const turnTo = (other?: Spot): void => {
    setCurrent(undefined);
    editor.opened.value = other;
  };
  const close = (): void => {
    editor.opened.value = undefined;
    editor.focus.value = spot;
  };
  const change = (marks: Mark[]): void => {
    if (marks.length < page.marks.length) {
      setCurrent(undefined);
      desk.current?.focus();
    }
    editor.edit(mark(spot, marks), [spot]);
  };
  const add = (area: Area): void => {
    change([...page.marks, { type: tool, ...area }]);
    setCurrent(page.marks.length);
  };
  const addInTheMiddle = async (): Promise<void> =>
    add(storedArea(MIDDLE, (await pdf.getPage(page.index + 1)).getViewport({ scale: 1 }), page.rotation));
  const addLabel = `Add a ${tool}`;

  return (
    <Dialog
      title={`${titleOf(element)}, page ${spot.at + 1} of ${pages.length}`}
      class="collections-large"
      onClose={close}
    >
      <div class="row between">
        <div class="row">
          <Tool
            Icon={ChevronLeft}
            label="Previous page"
            disabled={index < 1}
            onClick={() => turnTo(spots[index - 1])}
          />
          <Tool
            Icon={ChevronRight}
            label="Next page"
            disabled={!spots[index + 1]}
            onClick={() => turnTo(spots[index + 1])}
          />
          <Tool Icon={ZoomOut} label="Zoom out" disabled={zoom === 1} onClick={() => setZoom(zoom - 0.5)} />
          <Tool Icon={ZoomIn} label="Zoom in" disabled={zoom === 3} onClick={() => setZoom(zoom + 0.5)} />
          {editable && (
            <Tool Icon={RotateCw} label="Rotate right" onClick={() => editor.edit(rotate([spot], 90), [spot])} />
          )}
        </div>
        <button class="button primary" onClick={close}>
          Done
        </button>
      </div>
      <div class="collections-large-body">
        <div ref={desk} class="collections-desk" tabIndex={0} role="group" aria-label="Page">
          <Sheet
            key={index}
            pdf={pdf}
            page={page}
            width={zoom * Math.min(740, innerWidth - (innerWidth < 760 ? 96 : 380))}
            height={zoom * Math.max(420, innerHeight - 200)}
            marked={editable === true}
          >
            {(size) => (
              <Marking {...{ page, size, tool, current }} onCurrent={setCurrent} onChange={change} onAdd={add} />
            )}
          </Sheet>
        </div>
        {editable ? (
          <div class="stack">
            <div class="segments" role="group" aria-label="What to draw">
              {TOOLS.map((type) => (
                <button key={type} aria-pressed={type === tool} onClick={() => setTool(type)}>
                  {MARK_NAMES[type]}
                </button>
              ))}
            </div>
            <p class="muted small">Drag across the page. What lies beneath a redaction is removed from the export.</p>
            <button class="button" onClick={() => act(addInTheMiddle)}>
              <Plus size={15} aria-hidden />
              {addLabel}
            </button>
            <p id="collections-mark-keys" class="muted small">
              Arrow keys move a mark, and with Shift resize it. Alt makes the steps finer. Delete removes it.
            </p>
            <MarkList marks={page.marks} current={current} onChange={change} />
          </div>
        ) : (
          <p class="muted">This is an original, so its pages cannot be marked.</p>
        )}
      </div>
    </Dialog>
  );
}
