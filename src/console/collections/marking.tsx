import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Area } from '../../convert/pdf/pages/area.ts';
import { between, shownArea, storedArea, styleOf, clamped, type Point, type Size } from './areas.ts';
import type { Mark, Page } from './pages.ts';
import { MARK_NAMES, markStyle } from './sheet.tsx';

interface Props {
  page: Page;
  size: Size;
  tool: Mark['type'];
  current?: number;
  onCurrent: (at: number) => void;
  onChange: (marks: Mark[]) => void;
  onAdd: (area: Area) => void;
}

const ARROWS: Record<string, Point> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
// As shares of the page.
const STEP = 0.01;
const SMALLEST = 0.003;

function nudged(area: Area, { x, y }: Point, { shiftKey, altKey }: KeyboardEvent): Area {
  const step = altKey ? STEP / 5 : STEP;
  if (!shiftKey) {
    return {
      ...area,
      x: clamped(area.x + x * step, 0, 1 - area.width),
      y: clamped(area.y + y * step, 0, 1 - area.height),
    };
  }
  const width = clamped(area.width + x * step, SMALLEST, 1 - area.x);
  return { ...area, width, height: clamped(area.height + y * step, SMALLEST, 1 - area.y) };
}

/** Lies on a large page: marks are drawn on it, and moved by keys. */
export function Marking({ page, size, tool, current, onCurrent, onChange, onAdd }: Props): JSX.Element {
  const start = useRef<Point | undefined>(undefined);
  const [drawn, setDrawn] = useState<Area>();

  function pointOf({ currentTarget, clientX, clientY }: PointerEvent): Point {
    const { left, top, width, height } = (currentTarget as HTMLElement).getBoundingClientRect();
    return { x: clamped((clientX - left) / width, 0, 1), y: clamped((clientY - top) / height, 0, 1) };
  }

  function end(event: PointerEvent): void {
    const area = start.current && event.type === 'pointerup' && between(start.current, pointOf(event));
    start.current = undefined;
    setDrawn(undefined);
    if (area && area.width >= SMALLEST && area.height >= SMALLEST) onAdd(storedArea(area, size, page.rotation));
  }

  function press(event: KeyboardEvent, mark: Mark, at: number): void {
    const arrow = ARROWS[event.key];
    if (arrow) {
      const area = nudged(shownArea(mark, size, page.rotation), arrow, event);
      onChange(page.marks.with(at, { ...mark, ...storedArea(area, size, page.rotation) }));
    } else if (event.key === 'Delete' || event.key === 'Backspace') onChange(page.marks.toSpliced(at, 1));
    else return;
    event.preventDefault();
  }

  return (
    <div
      class="collections-marking"
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        start.current = pointOf(event);
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={(event) => start.current && setDrawn(between(start.current, pointOf(event)))}
      onPointerUp={end}
      onPointerCancel={end}
    >
      {page.marks.map((mark, at) => (
        <button
          key={at}
          class={`collections-mark ${mark.type}`}
          style={markStyle(mark, size, page)}
          aria-label={`${MARK_NAMES[mark.type]} ${at + 1}`}
          aria-describedby="collections-mark-keys"
          aria-current={at === current}
          onFocus={() => onCurrent(at)}
          onKeyDown={(event) => press(event, mark, at)}
        />
      ))}
      {drawn && <span class={`collections-mark ${tool}`} style={styleOf(drawn)} />}
    </div>
  );
}
