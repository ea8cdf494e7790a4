// The base map: sectors, tracks, balises and cells, in as much detail as there is room for.

import { inside, overlaps, shapeOfParts } from "./geometry.js";

const MOST_DIGITS = 260; // sectors in the window; past this there are no digits, and so no colours
const MOST_NAMES = 70;
const WORLD = [0, 0, 1, 1];

export const identityColour = (identity) => `identity-${identity ?? "none"}`;

function digitPlace(pen, shapes) {
  const shape = shapes[shapes.length >> 1];
  const home = inside(shape, WORLD) ?? shape.box;
  const margin = 24 / pen.scale;
  const window = pen.window.map((edge, i) => edge + (i < 2 ? margin : -margin));
  const hidden = !overlaps([home[0], home[1], home[0], home[1]], window);
  const [x, y] = (hidden && shapes.map((each) => overlaps(each.box, window) && inside(each, window)).find(Boolean)) || home;
  return { x, y };
}

// A sector's ground, and its digit. Layers use these to bring one forward.
export function paintSector(pen, sector, ground, { strong = false, faint = false } = {}) {
  const colour = identityColour(sector.identity);
  const fill = { fill: colour, opacity: strong ? 0.26 : faint ? 0.07 : 0.17 };
  const edge = { stroke: colour, width: strong ? 2.25 : 1.25, strokeOpacity: faint ? 0.35 : 0.9 };
  if (sector.shape) pen.shapes(ground, { ...fill, ...edge, dash: sector.identity ? null : [5, 4] });
  else pen.shapes(ground, { ...fill, merge: true });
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

// Returns whether identities could be shown.
export function paintBase(pen, plan, style) {
  const seen = (table) => [...table.values()].filter((item) => pen.sees(item.shape));
  const inWindow = (shape) => overlaps(shape.box, pen.window);
  const sectors = [...plan.sectors.values()]
    .map((sector) => ({ sector, ground: plan.ground(sector), ...style.sector?.(sector) }))
    .filter(({ ground, hidden }) => !hidden && ground.some(pen.sees));
  const crowd = sectors.filter(({ ground }) => ground.some(inWindow)).length;
  const [tracks, cells] = [seen(plan.tracks), seen(plan.cells)];
  const cellCrowd = cells.filter((cell) => inWindow(cell.shape)).length;
  const detailed = crowd <= MOST_DIGITS;

  if (!plan.settings.tile_url) paintGrid(pen);
  for (const { sector, ground, ...look } of sectors) {
    if (detailed) paintSector(pen, sector, ground, look);
    else pen.shapes(ground, { fill: "accent", opacity: 0.22, merge: true });
  }
  const lines = tracks.map((track) => track.shape);
  const width = detailed && cellCrowd < 600 ? Math.max(1.25, Math.min(3, (pen.zoom - 6) / 3)) : 1;
  if (width > 1) pen.shapes(lines, { stroke: "map-ground", width: width + 2, strokeOpacity: 0.7 });
  pen.shapes(lines, { stroke: "map-track", width });
  if (pen.zoom >= 13) pen.dots(seen(plan.balises), 2.5, { fill: "map-track", stroke: "map-ground" });
  paintCells(pen, cells, cellCrowd > 600 ? 0.9 : cellCrowd > 150 ? 2.5 : 4, style);

  for (const cell of cellCrowd <= 600 ? cells : []) {
    const { colour, mark } = style.cell?.(cell) ?? {};
    const [x, y] = pen.pixel(cell);
    if (mark) pen.badge(cell, mark, colour ?? "map-cell", 15);
    else if (cellCrowd <= 150) pen.claim(x - 2, y - 2, 4, 4);
  }
  if (!detailed) return false;
  const places = sectors.map(({ sector, ground }) => paintDigit(pen, sector, ground, crowd > MOST_NAMES ? 14 : 19));
  for (const [i, { sector, faint }] of crowd <= MOST_NAMES ? sectors.entries() : []) {
    pen.label(places[i], sector.name, { size: 12, weight: 600, gap: 15, colour: faint ? "muted" : "text" });
  }
  if (cellCrowd <= MOST_NAMES && pen.zoom >= 11) {
    for (const cell of cells) pen.label(cell, cell.label, { colour: "muted", size: 10.5, gap: 11 });
  }
  return true;
}
