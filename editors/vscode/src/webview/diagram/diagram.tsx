// A diagram that zooms, pans and saves.

import type { ComponentChildren, TargetedPointerEvent, TargetedWheelEvent } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Empty, IconButton, isShortcut } from "../controls";
import { draw, send } from "../host";
import { useSize } from "../size";
import { aim, fit, keepInSight, pan, start, zoom, type Camera } from "./camera";
import { readPicture, type Picture } from "./picture";

interface Props {
  dot: string;
  /** Names the saved file. While it stays the same, a new drawing keeps the zoom and position. */
  name: string;
  label: string;
  /** The drawing is read from top to bottom, so only its width has to fit. */
  tall?: boolean;
  /** The heading to bring into sight. */
  focus?: string;
  /** What the user has chosen. A new choice ends the search and the panning, unlike a new focus alone. */
  cause?: string;
  /** Controls that stand before the search box. */
  children?: ComponentChildren;
}

export function Diagram({ dot, name, label, tall, focus, cause, children }: Props) {
  const [search, setSearch] = useState({ text: "", turn: 0 });
  const [shown, setShown] = useState<{ name: string; label: string; picture?: Picture; error?: string }>();
  useLayoutEffect(() => {
    let wanted = true;
    void draw(dot).then((drawn) => {
      if (wanted) setShown({ name, label, ...("svg" in drawn ? { picture: readPicture(drawn.svg) } : drawn) });
    });
    return () => {
      wanted = false;
    };
  }, [dot, name, label]);

  const texts = useMemo(() => [...(shown?.picture?.element.querySelectorAll("text") ?? [])], [shown]);
  const wanted = search.text.toLowerCase();
  const found = texts.filter((text) => wanted !== "" && text.textContent.toLowerCase().includes(wanted));
  const at = ((search.turn % found.length) + found.length) % found.length;
  // A rule may have the name of its query, which heads the sheet.
  const heading = texts.findLast((text) => text.textContent === focus && text.getAttribute("font-weight") === "bold");
  useLayoutEffect(() => {
    for (const text of texts) text.classList.toggle("found", found.includes(text));
  });
  useLayoutEffect(() => setSearch({ text: "", turn: 0 }), [cause]);

  return (
    <>
      <div class="toolbar">
        {children}
        <input
          type="search"
          placeholder="Find"
          aria-label="Find in the diagram"
          value={search.text}
          onInput={(event) => setSearch({ text: event.currentTarget.value, turn: 0 })}
          onKeyDown={(event) =>
            event.key === "Enter" && setSearch({ ...search, turn: search.turn + (event.shiftKey ? -1 : 1) })
          }
        />
        {wanted && (
          <span class="faint" role="status">
            {found.length > 0 ? `${at + 1} of ${found.length}` : "No match"}
          </span>
        )}
      </div>
      {shown?.picture ? (
        <Canvas
          key={shown.name}
          {...shown}
          picture={shown.picture}
          tall={tall}
          target={found[at] ?? heading}
          cause={`${cause ?? ""} ${wanted} ${at}`}
        />
      ) : shown ? (
        <Empty>The diagram cannot be drawn: {shown.error ?? "its SVG is malformed"}.</Empty>
      ) : (
        <Empty waiting>Drawing…</Empty>
      )}
    </>
  );
}

interface CanvasProps extends Pick<Props, "name" | "label" | "tall"> {
  picture: Picture;
  /** The text to bring into sight. When the cause for that changes, the user's own panning ends. */
  target: SVGTextElement | undefined;
  cause: string;
}

const zoomStep = 1.25;
const panStep = 48;

function Canvas({ name, label, tall, picture, target, cause }: CanvasProps) {
  const frameRef = useRef<HTMLDivElement>(null);
  const frame = useSize(frameRef);
  // Until the user moves it, the drawing follows the size of the frame.
  const [moved, setMoved] = useState<Camera>();
  const [point, setPoint] = useState<{ x: number; y: number }>();
  const room = tall ? { ...frame, height: Infinity } : frame;
  const spot = { x: frame.width / 2, y: tall ? 24 : frame.height / 2 };
  const first = point ? aim(start(picture, room), picture, frame, point, spot) : start(picture, room);
  const place = (wanted?: Camera) => (wanted ? keepInSight(wanted, picture, frame) : first);
  const showAll = () => setMoved(fit(picture, room));
  const { x, y, scale } = place(moved);

  useLayoutEffect(() => frameRef.current?.replaceChildren(picture.element), [picture]);
  useLayoutEffect(() => {
    Object.assign(picture.element.style, {
      width: `${picture.width * scale}px`,
      height: `${picture.height * scale}px`,
      translate: `${x}px ${y}px`,
    });
  }, [picture, x, y, scale]);

  useLayoutEffect(() => {
    const [text, all] = [target?.getBoundingClientRect(), picture.element.getBoundingClientRect()];
    const ratio = picture.width / all.width;
    setPoint(text && { x: (text.left + text.width / 2 - all.left) * ratio, y: (text.top - all.top) * ratio });
  }, [picture, target]);
  useLayoutEffect(() => setMoved(undefined), [cause]);

  const panBy = (dx: number, dy: number) => setMoved((old) => pan(place(old), dx, dy));
  const zoomBy = (factor: number, atX = frame.width / 2, atY = frame.height / 2) =>
    setMoved((old) => zoom(place(old), factor, atX, atY));
  // A top edge that is in sight stays put: a flat drawing would otherwise drift out of the frame.
  const step = (factor: number) => zoomBy(factor, undefined, y >= 0 ? y : undefined);

  const keys: Record<string, () => void> = {
    "+": () => step(zoomStep),
    "=": () => step(zoomStep),
    "-": () => step(1 / zoomStep),
    "0": showAll,
    "1": () => step(1 / scale),
    ArrowLeft: () => panBy(panStep, 0),
    ArrowRight: () => panBy(-panStep, 0),
    ArrowUp: () => panBy(0, panStep),
    ArrowDown: () => panBy(0, -panStep),
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const action = keys[event.key];
    if (!action || isShortcut(event)) return;
    event.preventDefault();
    action();
  };
  const onWheel = (event: TargetedWheelEvent<HTMLElement>) => {
    event.preventDefault();
    const { left, top } = event.currentTarget.getBoundingClientRect();
    // A pinch on a touchpad comes as the wheel with Ctrl, in small steps. A mouse's steps are large.
    const notch = Math.max(-25, Math.min(25, event.deltaY));
    if (event.ctrlKey || event.metaKey) zoomBy(Math.exp(-notch / 100), event.clientX - left, event.clientY - top);
    else if (event.shiftKey) panBy(-event.deltaX - event.deltaY, 0);
    else panBy(-event.deltaX, -event.deltaY);
  };

  const pointer = useRef({ x: 0, y: 0 });
  const onPointer = (event: TargetedPointerEvent<HTMLElement>) => {
    const { clientX, clientY, currentTarget, pointerId } = event;
    if (event.type === "pointerdown" && event.button === 0) currentTarget.setPointerCapture(pointerId);
    else if (currentTarget.hasPointerCapture(pointerId))
      panBy(clientX - pointer.current.x, clientY - pointer.current.y);
    pointer.current = { x: clientX, y: clientY };
  };

  return (
    <div class="diagram">
      <div
        ref={frameRef}
        class="canvas"
        role="application"
        aria-roledescription="diagram"
        aria-label={label}
        aria-keyshortcuts="+ - 0 1 ArrowUp ArrowDown ArrowLeft ArrowRight"
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={onWheel}
        onPointerDown={onPointer}
        onPointerMove={onPointer}
      />
      <div class="zoom">
        <IconButton icon="minus" label="Zoom out (-)" onClick={() => step(1 / zoomStep)} />
        <button class="tool scale" title="Actual size (1)" onClick={() => step(1 / scale)}>
          {Math.round(100 * scale)}%
        </button>
        <IconButton icon="plus" label="Zoom in (+)" onClick={() => step(zoomStep)} />
        <IconButton icon="fit" label="Fit (0)" onClick={showAll} />
        <IconButton icon="save" label="Save as SVG" onClick={() => send({ type: "save", name, svg: picture.svg })} />
      </div>
    </div>
  );
}
