// Paints each cell's state in as much detail as there is room for. From afar only faults have a mark.

import { overlaps } from "../map/geometry.js";

const URGENT = ["!", "×"];
const CALM = "✓";
const MOST_MARKED = 40; // cells in the window; past this, all that need nobody are dots
const MOST_NAMED = 12; // faults
const APART = 44; // pixels within which faults share a mark

// Faults that lie close together, as one group each. `x` and `y` are those of its first cell.
function gather(cells, scale) {
  const groups = [];
  for (const cell of cells) {
    const group = groups.find(({ x, y }) => Math.hypot(x - cell.x, y - cell.y) * scale < APART);
    if (group) group.cells.push(cell);
    else groups.push({ x: cell.x, y: cell.y, cells: [cell] });
  }
  return groups;
}

// `lookOf` gives a cell's look, if it has one. Returns the groups of several faults that it painted.
export function paintStates(pen, plan, lookOf) {
  const cells = [...plan.cells.values()].filter((cell) => pen.sees(cell.shape));
  const crowd = cells.filter((cell) => overlaps(cell.shape.box, pen.window)).length;
  const near = crowd <= MOST_MARKED;
  const radius = near ? 5 : Math.max(1.1, Math.min(4, 2 ** (pen.zoom - 7))); // masts 5 km apart do not touch
  const faulty = [];
  for (const cell of cells) {
    const { colour, mark } = lookOf(cell) ?? {};
    const open = colour ? "map-cell" : "map-grid"; // a cell with nothing to send fades away
    if (URGENT.includes(mark)) faulty.push(cell);
    else if (near && mark && mark !== CALM) pen.badge(cell, mark, colour, 15);
    else pen.dots([cell], radius, mark === CALM ? { fill: colour } : radius < 2 ? { fill: "map-rail" } : { fill: "map-ground", stroke: open });
  }
  pen.dots(faulty, radius + 0.75, { fill: "broadcast-fault" });

  // Nothing can be told apart by zooming in on one mast, so close up each fault has its own mark.
  const groups = near ? faulty.map((cell) => ({ ...cell, cells: [cell] })) : gather(faulty, pen.scale);
  // When faults are everywhere, their marks would only hide the dots that say so.
  const marked = near || groups.length <= MOST_MARKED / 2 ? groups : [];
  pen.dots(marked, 16, { fill: "broadcast-fault", opacity: 0.18 });
  for (const group of marked) {
    const { length } = group.cells;
    pen.badge(group, length > 99 ? "99+" : length > 1 ? String(length) : lookOf(group.cells[0]).mark, "broadcast-fault", length > 9 ? 22 : 17);
  }
  for (const { cells: [cell, another] } of marked.length <= MOST_NAMED ? marked : []) {
    if (!another) pen.label(cell, cell.label, { weight: 600, gap: 19 });
  }
  if (near && pen.zoom >= 11) {
    for (const cell of cells.filter((each) => !faulty.includes(each))) pen.label(cell, cell.label, { colour: "muted", size: 10.5, gap: 14 });
  }
  return marked.filter((group) => group.cells.length > 1);
}
