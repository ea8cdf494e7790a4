// A plan as the map holds it: cells, tracks, balises, sectors and areas, each a Map by id.

import { api } from "./api.js";
import { footprint, project, shapeOf, shapeOfParts } from "./geometry.js";

// Each position is a step from the one before, in units of 1 / `perDegree` degrees.
export function unpack(lines, perDegree) {
  if (!lines) return null;
  const parts = lines.map((steps) => {
    const part = new Float64Array(steps.length);
    for (let i = 0, lon = 0, lat = 0; i < steps.length; i += 2) {
      lon += steps[i];
      lat += steps[i + 1];
      [part[i], part[i + 1]] = project(lat / perDegree, lon / perDegree);
    }
    return part;
  });
  return shapeOfParts(parts);
}

function place(item) {
  item.shape = null;
  if (item.lat === null) return item;
  [item.x, item.y] = project(item.lat, item.lon);
  item.shape = shapeOfParts([[item.x, item.y]]);
  return item;
}

class Plan {
  constructor(data) {
    const table = (name, kind, finish) => new Map(data[name].map((row) => [row.id, finish(Object.assign(row, { kind }))]));
    const outlined = (row) => Object.assign(row, { shape: unpack(row.lines, data.per_degree), lines: null });
    this.settings = data.settings;
    this.cells = table("cells", "cell", (cell) => Object.assign(place(cell), { surveyed: unpack(cell.lines, data.per_degree) }));
    this.balises = table("balises", "balise", place);
    this.tracks = table("tracks", "track", outlined);
    this.sectors = table("sectors", "sector", outlined);
    this.areas = table("areas", "area", (area) => area);
    this.byLabel = new Map([...this.cells.values()].map((cell) => [cell.label, cell]));
  }

  cellsOf = (item) => item.cells.map((id) => this.cells.get(id)).filter(Boolean);
  cellsNamed = (labels) => labels.map((label) => this.byLabel.get(label)).filter(Boolean);
  holding = (table, cell) => [...table.values()].filter((item) => item.cells.includes(cell.id));

  // Surveyed, or else estimated from range; null for a cell with no position.
  coverage(cell) {
    if (cell.surveyed || !cell.shape) return cell.surveyed;
    return (cell.estimate ??= footprint(cell, cell.range || this.settings.default_range, this.settings.beam_width));
  }

  // The shapes that an item covers: its own, or else the coverage of its cells.
  ground(item) {
    if (item.kind === "cell") return [this.coverage(item)].filter(Boolean);
    return item.shape ? [item.shape] : this.cellsOf(item).flatMap((cell) => this.ground(cell));
  }

  // An area's cells in other networks, which the API lists apart from ours.
  abroad = (id) => this.cellsOf(this.areas.get(id) ?? { cells: [] }).filter((cell) => cell.network);

  moved = (cell, values) => place({ ...cell, ...values, estimate: null });

  // Takes in a record of the API.
  put(kind, { geometry, coverage, ...record }) {
    const table = this[`${kind}s`];
    const item = { ...table.get(record.id), ...record, kind, estimate: null, text: null };
    if (kind === "cell") this.byLabel.set(place(item).label, item);
    else if (kind !== "track") item.cells = this.cellsNamed(record.cells).map((cell) => cell.id);
    if (kind === "area") item.cells.push(...this.abroad(record.id).map((cell) => cell.id));
    if (kind === "sector" || kind === "track") item.shape = geometry && shapeOf(geometry);
    table.set(item.id, item);
  }
}

// `which` is "draft", the id of a plan, or a packed plan that the page holds.
export const loadPlan = async (which) => new Plan(which.cells ? which : await api(`map/?plan=${encodeURIComponent(which)}`));

export function describe(item) {
  if (item.kind === "sector") return item.name;
  if (item.kind === "cell") return `Cell ${item.label} ${item.name}`.trim();
  if (item.kind === "area") return `Area ${item.number} ${item.name}`.trim();
  return item.name || `${item.kind === "track" ? "Track" : "Balise"} ${item.ref}`;
}
