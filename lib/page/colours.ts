export const INK = '#1b2733';
export const MUTED = '#56636f';
export const GRID = '#e4e8ec';
/** A lone series. It is none of the segments' colours. */
export const ACCENT = '#3f6488';
export const SOFT = '#a9bdd1';
/** What was gained and what was lost. They differ in lightness too, for colour-blind readers. */
export const RISE = '#2f8a6f';
export const FALL = '#dd9065';
/** Baselines, and "Other". */
export const GREY = '#98a2ac';

/** Okabe and Ito's set for colour-blind readers, then four of Paul Tol's. */
const SERIES = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#332288',
  '#ddcc77',
  '#882255',
  '#555555',
];
export const MOST_SERIES = SERIES.length;

export function seriesColour(index: number): string {
  return SERIES[index % SERIES.length];
}

/** Colours by the order of the names, so that a category has the same one in each chart with the same categories. */
export function colourAmong(names: readonly string[], index: number): string {
  const before = names.filter((name, other) => name < names[index] || (name === names[index] && other < index));
  return seriesColour(before.length);
}

/** From white at 0 to blue at 1, and to orange at -1. Dark text is legible on it up to `LIGHT_TINT`. */
export function tint(strength: number): string {
  const amount = Math.min(1, Math.abs(strength) || 0);
  const end = strength < 0 ? [196, 84, 0] : [16, 84, 146];
  const channels = end.map((channel) => Math.round(250 + (channel - 250) * amount));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}
export const LIGHT_TINT = 0.55;
