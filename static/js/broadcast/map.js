// The plan in force, with each cell in the colour and mark of its state.

import { createMap } from "../map/map.js";

const source = document.getElementById("map-data");
const element = document.getElementById("map");
const URGENT = ["!", "×"];
const CALM = "✓";
let looks;

function read() {
  const { plan, states } = JSON.parse(source.textContent);
  looks = new Map(states.flatMap((look) => look.cells.map((id) => [id, look])));
  return plan;
}

function cell({ id }) {
  const look = looks.get(id);
  // A confirmed cell is a plain dot, so that every mark on the map is worth a look.
  return look && { colour: look.colour || undefined, mark: look.mark === CALM ? "" : look.mark, note: look.word };
}

let plan = read();
const view = await createMap(element, { plan, style: { cell, sector: () => ({ faint: true }) } });
view.kinds = ["cell"];
view.leaflet.scrollWheelZoom.disable(); // the wheel scrolls the page

// A halo, which shows a fault even from so far away that marks are left out.
view.addLayer((pen) => {
  const faulty = [...view.plan.cells.values()].filter((each) => URGENT.includes(looks.get(each.id)?.mark) && pen.sees(each.shape));
  pen.dots(faulty, 14, { stroke: "broadcast-fault", width: 2 });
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
