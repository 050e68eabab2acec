// Turns the SVG that Graphviz writes into an element of the page.

import type { Size } from "../size";
import { themed } from "./colours";

export interface Picture extends Size {
  /** As Graphviz wrote it, for saving. */
  svg: string;
  element: SVGSVGElement;
}

const pixelsPerPoint = 4 / 3;

export function readPicture(svg: string): Picture | undefined {
  const element = new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("svg");
  if (!element) return undefined;
  // Titles would show as tooltips, and hold only Graphviz's own names for the nodes.
  for (const title of element.querySelectorAll("title")) title.remove();
  element.querySelector(".graph > polygon")?.remove(); // the paper
  recolour(element);
  const { width, height } = element.viewBox.baseVal;
  return { svg, element, width: width * pixelsPerPoint, height: height * pixelsPerPoint };
}

function recolour(svg: SVGSVGElement): void {
  const canvas = document.createElement("canvas").getContext("2d");
  if (!canvas) return;
  for (const property of ["fill", "stroke"] as const) {
    for (const shape of svg.querySelectorAll<SVGElement>(`[${property}]:not([${property}="none"])`)) {
      canvas.fillStyle = shape.getAttribute(property) ?? ""; // it turns a colour's name into #rrggbb
      if (canvas.fillStyle.startsWith("#")) shape.style.setProperty(property, themed(canvas.fillStyle, property));
    }
  }
}
