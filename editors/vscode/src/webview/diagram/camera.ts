// The arithmetic of zooming and panning.

import type { Size } from "../size";

/** Where a drawing's top left corner lies in its frame, and how large it is shown. */
export interface Camera {
  x: number;
  y: number;
  scale: number;
}

const margin = 12;
const minScale = 0.01;
const maxScale = 8;
/** How much of a drawing always stays in sight, in pixels. */
const foothold = 40;

function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** Shows all of a drawing, but does not enlarge it. */
export function fit(drawing: Size, frame: Size): Camera {
  const room = Math.min((frame.width - 2 * margin) / drawing.width, (frame.height - 2 * margin) / drawing.height);
  const scale = clamp(room, minScale, 1);
  return { x: (frame.width - drawing.width * scale) / 2, y: margin, scale };
}

/** Zooms so that the point (x, y) of the frame stays where it is. */
export function zoom(camera: Camera, factor: number, x: number, y: number): Camera {
  const scale = clamp(camera.scale * factor, minScale, maxScale);
  const ratio = scale / camera.scale;
  return { x: x - (x - camera.x) * ratio, y: y - (y - camera.y) * ratio, scale };
}

export function pan(camera: Camera, dx: number, dy: number): Camera {
  return { ...camera, x: camera.x + dx, y: camera.y + dy };
}

export function keepInSight({ x, y, scale }: Camera, drawing: Size, frame: Size): Camera {
  return {
    x: clamp(x, foothold - drawing.width * scale, frame.width - foothold),
    y: clamp(y, foothold - drawing.height * scale, frame.height - foothold),
    scale,
  };
}

/** Text is hard to read below this scale. */
const readable = 0.75;

/** Shows all of a drawing if it stays readable, and else its top left corner. */
export function start(drawing: Size, frame: Size): Camera {
  const fitted = fit(drawing, frame);
  return fitted.scale >= readable ? fitted : { x: margin, y: margin, scale: readable };
}

/** Brings the point (x, y) of the drawing to a place in the frame, at a readable size, with no needless gap at an edge. */
export function aim(
  camera: Camera,
  drawing: Size,
  frame: Size,
  at: { x: number; y: number },
  to: { x: number; y: number },
): Camera {
  const scale = Math.max(camera.scale, readable);
  const along = (wanted: number, length: number, room: number, ifAllFits: number) =>
    length + 2 * margin <= room ? ifAllFits : clamp(wanted, room - margin - length, margin);
  return {
    x: along(to.x - at.x * scale, drawing.width * scale, frame.width, (frame.width - drawing.width * scale) / 2),
    y: along(to.y - at.y * scale, drawing.height * scale, frame.height, margin),
    scale,
  };
}
