// The timetable's stations, which name places on a map that has no tiles.

import { api } from "./api.js";
import { overlaps, project } from "./geometry.js";

const MOST = 30; // names in the window
const APART = 90; // pixels

// The map does without names if they cannot be had.
export async function loadStations() {
  const { results } = await api("timetable/stations/").catch(() => ({ results: [] }));
  return results.map(({ name, lat, lon }) => {
    const [x, y] = project(lat, lon);
    return { name, x, y };
  });
}

// The busiest come first, so zooming in brings out the smaller ones.
export function paintStations(pen, stations) {
  const named = [];
  for (const station of stations) {
    const { x, y } = station;
    if (named.length >= MOST) break;
    if (!overlaps([x, y, x, y], pen.window)) continue;
    if (named.every((other) => Math.hypot(other.x - x, other.y - y) * pen.scale > APART)) named.push(station);
  }
  pen.dots(named, 2.5, { fill: "text", stroke: "map-ground" });
  for (const station of named) pen.label(station, station.name, { gap: 8 });
}
