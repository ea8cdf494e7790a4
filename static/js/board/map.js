// The selected call's area, sectors and trains, on the plan of its own time.

import { turnInCrowd } from "../live.js";
import { project, shapeOfParts } from "../map/geometry.js";
import { createMap } from "../map/map.js";

const element = document.getElementById("selected-map");
const remark = document.getElementById("map-remark");
let view = null;
let scene = null;
let shown = {};
let wanted = null;
let needed = 0; // the event that the map must know of
let busy = false;
let again = null;

// Where a train was last known to be when the call began; in a running call, where it is now.
function place({ path }) {
  const [, lat, lon] = scene.running ? path.at(-1) : (path.findLast(([second]) => second <= 0) ?? path[0]);
  const [x, y] = project(lat, lon);
  return { x, y };
}

function look(train) {
  if (train.warning && !scene.running) return ["!", "warning"];
  return train.in_call.length ? ["✓", "accent"] : ["T", "map-track"];
}

const ground = () => view.plan.cellsOf(scene).flatMap((cell) => view.plan.ground(cell));

function paint(pen) {
  pen.shapes(ground(), { fill: "accent", opacity: 0.13, merge: true });
  const places = scene.trains.map((train) => pen.badge(place(train), ...look(train), 17));
  scene.trains.forEach((train, i) => pen.label(places[i], train.name.split(",")[0], { weight: 600, gap: 13 }));
}

const style = { sector: ({ id }) => ({ strong: scene.called_sectors.includes(id), faint: !scene.sectors.includes(id) }) };

function say(text, mapped) {
  remark.textContent = text;
  element.hidden = !mapped;
}

async function draw(id) {
  const answer = await fetch(`/calls/${id}/sketch/?cursor=${needed}`, { signal: AbortSignal.timeout(15_000) });
  if (!answer.ok) throw new Error(answer.statusText);
  const fresh = await answer.json();
  if (wanted !== null && wanted !== id) return;
  if (fresh.plan === null) return say("No map: no plan was in force during this call.", false);
  if (!fresh.cells.length && !fresh.trains.length) return say("No map: the plan has no cells for this area.", false);
  scene = fresh;
  const when = scene.running ? "now" : "at the start";
  say(`Shaded: the area. Digits: sectors. Trains, as last known ${when}: ✓\u00a0joined, !\u00a0needs a look, T\u00a0other.`, true);
  if (!view) (view = await createMap(element, { plan: scene.plan, style })).addLayer(paint);
  else if (shown.plan !== scene.plan) await view.showPlan(scene.plan);
  if (shown.id !== id) {
    view.leaflet.invalidateSize();
    view.fit([...ground(), ...scene.trains.map(place).map(({ x, y }) => shapeOfParts([[x, y]]))]);
  }
  shown = { id, plan: scene.plan };
  view.redraw();
}

/** A map that fails says so, and leaves the board alone. */
export async function showMap(id, cursor = needed) {
  needed = cursor;
  element.classList.toggle("waiting", shown.id !== id);
  clearTimeout(again);
  wanted = id;
  if (busy) return;
  busy = true;
  while (wanted !== null) {
    const next = wanted;
    wanted = null;
    await draw(next).catch(() => say("The map could not be loaded.", false));
    if (wanted === null) element.classList.remove("waiting");
    else if (wanted === next) await new Promise((resume) => setTimeout(resume, 1000));
  }
  busy = false;
  if (scene?.running && !element.hidden) again = setTimeout(showMap, 5000 + turnInCrowd(), shown.id); // trains move without an event
}
