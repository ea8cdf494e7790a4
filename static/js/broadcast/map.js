// The plan in force, with each cell in the colour and mark of its state.

import { createMap } from "../map/map.js";

const source = document.getElementById("map-data");
const element = document.getElementById("map");
const URGENT = ["!", "×"];
const CALM = "✓";
const MOST_NAMED = 20;
let looks;

function read() {
  const { plan, states } = JSON.parse(source.textContent);
  looks = new Map(states.flatMap((look) => look.cells.map((id) => [id, look])));
  return plan;
}

function cell({ id }) {
  const look = looks.get(id);
  if (!look) return { note: "Not broadcast from here" };
  // A confirmed cell is a plain dot, so that every mark on the map is worth a look.
  return { colour: look.colour || undefined, mark: look.mark === CALM ? "" : look.mark, note: look.word };
}

// Sectors are left out: their colours and badges would pass for states.
let plan = read();
const view = await createMap(element, { plan, style: { cell, sector: () => ({ hidden: true }) } });
view.kinds = ["cell"];
view.leaflet.scrollWheelZoom.disable(); // the wheel scrolls the page

// A halo, which shows a fault even from so far away that marks are left out.
view.addLayer((pen) => {
  const faulty = [...view.plan.cells.values()].filter((each) => URGENT.includes(looks.get(each.id)?.mark) && pen.sees(each.shape));
  pen.dots(faulty, 14, { stroke: "broadcast-fault", width: 2 });
  for (const each of faulty.length <= MOST_NAMED ? faulty : []) pen.label(each, each.label, { weight: 600, gap: 20 });
});

view.leaflet.on("click", ({ latlng }) => {
  const [picked] = view.pick(latlng);
  if (picked) location.assign(`cells/${picked.id}/`);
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
