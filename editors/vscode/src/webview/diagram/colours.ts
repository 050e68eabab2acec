// Diagrams are coloured for white paper. This restates their colours in terms of the theme's.

const percent = (share: number) => `${Math.round(100 * share)}%`;

/** Returns a CSS colour that is to the editor's background what `hex` (#rrggbb) is to white. */
export function themed(hex: string, use: "fill" | "stroke"): string {
  const channels = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
  const [low, high] = [Math.min(...channels), Math.max(...channels)];
  const lightness = (low + high) / 2;
  const pale = lightness > 0.8;
  if (high - low < (pale ? 0.07 : 0.12)) {
    // Dark greys are text, and gain some ink. High contrast draws all but shading in full ink.
    const share = percent(lightness > 0.5 ? 1 - lightness : Math.min(1, 1.35 - lightness));
    const shading = pale && (use === "fill" || lightness === 1);
    const ink = shading ? share : `max(${share}, var(--least-ink))`;
    return `color-mix(in srgb, var(--ink) ${ink}, var(--paper))`;
  }
  if (pale) {
    // A pale colour is a strong one thinned with white. Thin that one with the background instead.
    const strong = channels.map((channel) => Math.round((255 * (channel - low)) / (1 - low)));
    return `color-mix(in srgb, rgb(${strong.join(" ")}) calc(${percent(1 - low)} * var(--tint)), var(--paper))`;
  }
  return `oklch(from ${hex} clamp(var(--darkest), l, var(--lightest)) c h)`;
}
