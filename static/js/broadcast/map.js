// The plan in force, with each cell in the colour and mark of its state.

import { project } from "../map/geometry.js";
import { createMap } from "../map/map.js";
import { paintStates } from "./marks.js";

const source = document.getElementById("map-data");
const element = document.getElementById("map");
const REACH = 14; // pixels around a group's mark
let looks;
let groups = []; // of faults that share a mark

function read() {
  const { plan, states } = JSON.parse(source.textContent);
  looks = new Map(states.flatMap((look) => look.cells.map((id) => [id, look])));
  return plan;
}

function groupAt({ lat, lng }) {
  const [x, y] = project(lat, lng);
  return groups.find((group) => Math.hypot(group.x - x, group.y - y) * 256 * 2 ** view.leaflet.getZoom() < REACH);
}

const style = {
  sector: () => ({ hidden: true }), // their colours and badges would pass for states
  track: "map-rail",
  ownCells: () => true,
  cell: ({ id }) => ({ note: looks.get(id)?.word ?? "Not broadcast from here" }),
  tip: (latlng) => groupAt(latlng) && `${groupAt(latlng).cells.length} cells need attention. Click to zoom in.`,
};

let plan = read();
const view = await createMap(element, { plan, style });
view.kinds = ["cell"];
view.leaflet.scrollWheelZoom.disable(); // the wheel scrolls the page
view.addLayer((pen) => (groups = paintStates(pen, view.plan, ({ id }) => looks.get(id))));

view.leaflet.on("click", ({ latlng }) => {
  const [group, [picked]] = [groupAt(latlng), view.pick(latlng)];
  if (group) view.fit(group.cells.map((cell) => cell.shape), Math.max(12, view.leaflet.getZoom() + 2));
  else if (picked) location.assign(`cells/${picked.id}/`);
});

async function update() {
  const wanted = read();
  view.redraw();
  if (wanted === plan) return;
  const wasEmpty = view.plan.cells.size === 0;
  await view.showPlan(wanted);
  plan = wanted;
  if (wasEmpty) view.fitAll();
}

source.addEventListener("refreshed", update);
update();
