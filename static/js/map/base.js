// The base map: sectors, tracks, balises and cells, in as much detail as there is room for.

import { breadth, inside, overlaps, shapeOfParts } from "./geometry.js";

const MOST_DIGITS = 260; // sectors in the window; past this there are no digits, and so no colours
const MOST_NAMES = 70;
const DIGITS_APART = 42; // pixels, where there are too many sectors to name
const MOST_MARKS = 600; // cells
const MARGINS = [24, 90, -24, -60]; // pixels of the window that controls may hide
const WORLD = [0, 0, 1, 1];

export const identityColour = (identity) => `identity-${identity ?? "none"}`;

function digitPlace(pen, shapes) {
  const shape = shapes[shapes.length >> 1];
  const home = inside(shape, WORLD) ?? shape.box;
  const window = pen.window.map((edge, i) => edge + MARGINS[i] / pen.scale);
  const hidden = !overlaps([home[0], home[1], home[0], home[1]], window);
  const [x, y] = (hidden && shapes.map((each) => overlaps(each.box, window) && inside(each, window)).find(Boolean)) || home;
  return { x, y };
}

// A sector's ground. From afar a sector along a line is a hair, so it is widened to a ribbon.
export function paintSector(pen, sector, ground, { strong = false, faint = false, ribbon = 12 } = {}) {
  const colour = identityColour(sector.identity);
  const opacity = strong ? 0.3 : faint ? 0.09 : 0.2;
  if (!sector.shape) return pen.shapes(ground, { fill: colour, opacity, merge: true });
  const room = ribbon - breadth(sector.shape) * pen.scale;
  if (room > 3) return pen.shapes(ground, { stroke: colour, width: room, strokeOpacity: opacity * 2.6 });
  const edge = { stroke: colour, width: strong ? 2 : 1.25, strokeOpacity: faint ? 0.35 : 0.9 };
  pen.shapes(ground, { fill: colour, opacity, ...edge, dash: sector.identity ? null : [5, 4] });
}

export const paintDigit = (pen, sector, ground, size) =>
  pen.badge(digitPlace(pen, ground), String(sector.identity ?? "?"), identityColour(sector.identity), size);

function paintGrid(pen) {
  const step = 2 ** -Math.floor(pen.zoom + 3);
  const [left, top, right, bottom] = pen.box;
  const places = [];
  for (let x = Math.ceil(left / step) * step; x < right; x += step) {
    for (let y = Math.ceil(top / step) * step; y < bottom; y += step) places.push({ x, y });
  }
  pen.dots(places, 0.75, { fill: "map-grid" });
}

function paintCells(pen, cells, radius, style) {
  const reach = (radius + 5) / pen.scale;
  for (const cell of cells) {
    const { colour } = style.cell?.(cell) ?? {};
    if (radius < 2) {
      pen.dots([cell], colour ? 2.5 : radius, { fill: colour ?? "map-cell" });
      continue;
    }
    if (cell.azimuth !== null) {
      const bearing = (cell.azimuth * Math.PI) / 180;
      const tip = [cell.x + reach * Math.sin(bearing), cell.y - reach * Math.cos(bearing)];
      pen.shapes([shapeOfParts([[cell.x, cell.y, ...tip]])], { stroke: colour ?? "map-cell", width: 2 });
    }
    const look = colour ? { fill: colour, stroke: "map-ground" } : { fill: "surface", stroke: "map-cell" };
    pen.dots([cell], colour ? radius + 2 : radius, { ...look, width: 1.5 });
  }
}

// What is in view, and how crowded the window is.
function survey(pen, plan, style) {
  const seen = (table) => [...table.values()].filter((item) => pen.sees(item.shape));
  const inWindow = (shape) => overlaps(shape.box, pen.window);
  const sectors = [...plan.sectors.values()]
    .map((sector) => ({ sector, ground: plan.ground(sector), ...style.sector?.(sector) }))
    .filter(({ ground, hidden }) => !hidden && ground.some(pen.sees));
  const cells = style.ownCells?.(pen) ? [] : seen(plan.cells); // the page paints them, or leaves them out
  return {
    sectors,
    cells,
    lines: seen(plan.tracks).map((track) => track.shape),
    balises: pen.zoom >= 13 ? seen(plan.balises) : [],
    crowd: sectors.filter(({ ground }) => ground.some(inWindow)).length,
    cellCrowd: [...plan.cells.values()].filter((cell) => cell.shape && inWindow(cell.shape)).length,
  };
}

export function paintGround(pen, plan, style) {
  const { sectors, cells, lines, balises, crowd, cellCrowd } = survey(pen, plan, style);
  const roomy = crowd <= MOST_NAMES && cellCrowd <= 150;
  if (roomy) {
    const covered = [...plan.cells.values()].flatMap((cell) => plan.ground(cell));
    pen.shapes(covered, { fill: "map-cover", opacity: plan.settings.tile_url ? 0.4 : 1, merge: true });
  }
  if (!plan.settings.tile_url) paintGrid(pen);
  for (const { sector, ground, ...look } of sectors) {
    if (crowd <= MOST_DIGITS) paintSector(pen, sector, ground, { ribbon: roomy ? 12 : 7, ...look });
    else pen.shapes(ground, { fill: "accent", opacity: 0.22, merge: true });
  }
  pen.shapes(lines, { stroke: style.track ?? "map-track", width: roomy ? Math.max(1.25, Math.min(3, (pen.zoom - 6) / 3)) : 1 });
  pen.dots(balises, 2.5, { fill: "map-track", stroke: "map-ground" });
  paintCells(pen, cells, cellCrowd > MOST_MARKS ? 0.9 : cellCrowd > 150 ? 2.5 : 3.75, style);
}

// Leaves out the digits that would hide the railway. Returns whether it left out none.
function paintSomeDigits(pen, sectors) {
  const taken = [];
  for (const { sector, ground } of sectors.toSorted((a, b) => Boolean(b.strong) - Boolean(a.strong))) {
    const place = digitPlace(pen, ground);
    if (taken.some(({ x, y }) => Math.hypot(x - place.x, y - place.y) * pen.scale < DIGITS_APART)) continue;
    taken.push(paintDigit(pen, sector, ground, 14));
  }
  return taken.length === sectors.length;
}

// Digits and names, which lie above every layer. Returns whether identities could be shown.
export function paintLabels(pen, plan, style) {
  const { sectors, cells, lines, crowd, cellCrowd } = survey(pen, plan, style);
  for (const cell of cellCrowd <= MOST_MARKS ? cells : []) {
    const { colour, mark } = style.cell?.(cell) ?? {};
    const [x, y] = pen.pixel(cell);
    if (mark) pen.badge(cell, mark, colour ?? "map-cell", 15);
    else if (cellCrowd <= 150) pen.claim(x - 2, y - 2, 4, 4);
  }
  if (crowd > MOST_DIGITS) return false;
  if (crowd > MOST_NAMES) return paintSomeDigits(pen, sectors);
  const places = sectors.map(({ sector, ground }) => paintDigit(pen, sector, ground, 19));
  pen.keepClear(lines);
  for (const [i, { sector, faint }] of sectors.entries()) {
    pen.label(places[i], sector.name, { size: 12, weight: 600, gap: 15, colour: faint ? "muted" : "text" });
  }
  if (cellCrowd <= MOST_NAMES && pen.zoom >= 11) {
    for (const cell of cells) pen.label(cell, cell.label, { colour: "muted", size: 10.5, gap: 12 });
  }
  return true;
}
