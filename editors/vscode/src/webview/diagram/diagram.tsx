// A diagram that zooms, pans and saves.

import type { TargetedPointerEvent, TargetedWheelEvent } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Empty, IconButton, isShortcut } from "../controls";
import { draw, send } from "../host";
import { useSize } from "../size";
import { fit, keepInSight, pan, zoom, type Camera } from "./camera";
import { readPicture, type Picture } from "./picture";

interface Props {
  dot: string;
  /** Names the saved file. While it stays the same, a new drawing keeps the zoom and position. */
  name: string;
  label: string;
  /** The drawing is read from top to bottom, so only its width has to fit. */
  tall?: boolean;
}

export function Diagram({ dot, name, label, tall }: Props) {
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

  if (!shown) return <Empty waiting>Drawing…</Empty>;
  if (!shown.picture) return <Empty>The diagram cannot be drawn: {shown.error ?? "its SVG is malformed"}.</Empty>;
  return <Canvas key={shown.name} name={shown.name} label={shown.label} tall={tall} picture={shown.picture} />;
}

const zoomStep = 1.25;
const panStep = 48;

function Canvas({ name, label, tall, picture }: Omit<Props, "dot"> & { picture: Picture }) {
  const frameRef = useRef<HTMLDivElement>(null);
  const frame = useSize(frameRef);
  // Until the user moves it, the drawing fits the frame, whatever their sizes.
  const [moved, setMoved] = useState<Camera>();
  const fitted = fit(picture, tall ? { ...frame, height: Infinity } : frame);
  const place = (wanted?: Camera) => (wanted ? keepInSight(wanted, picture, frame) : fitted);
  const { x, y, scale } = place(moved);

  useLayoutEffect(() => frameRef.current?.replaceChildren(picture.element), [picture]);
  useLayoutEffect(() => {
    Object.assign(picture.element.style, {
      width: `${picture.width * scale}px`,
      height: `${picture.height * scale}px`,
      translate: `${x}px ${y}px`,
    });
  }, [picture, x, y, scale]);

  const panBy = (dx: number, dy: number) => setMoved((old) => pan(place(old), dx, dy));
  const zoomBy = (factor: number, atX = frame.width / 2, atY = frame.height / 2) =>
    setMoved((old) => zoom(place(old), factor, atX, atY));
  // A top edge that is in sight stays put: a flat drawing would otherwise drift out of the frame.
  const step = (factor: number) => zoomBy(factor, undefined, y >= 0 ? y : undefined);

  const keys: Record<string, () => void> = {
    "+": () => step(zoomStep),
    "=": () => step(zoomStep),
    "-": () => step(1 / zoomStep),
    "0": () => setMoved(undefined),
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
        <IconButton icon="fit" label="Fit (0)" onClick={() => setMoved(undefined)} />
        <IconButton icon="save" label="Save as SVG" onClick={() => send({ type: "save", name, svg: picture.svg })} />
      </div>
    </div>
  );
}
