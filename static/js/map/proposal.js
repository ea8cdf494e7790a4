// A proposal that is not yet written: its sectors, its findings, and the area of a cell's calls.

import { shapeOf } from "./geometry.js";
import { createMap } from "./map.js";

const { plan, faults } = JSON.parse(document.getElementById("proposal").textContent);
const faulty = faults.map(shapeOf);
const emergency = plan.areas.filter((area) => area.group_ids.includes("299"));
const origins = new Map(emergency.flatMap((area) => area.originating_cells.map((cell) => [cell, area])));
const cell = ({ id }) => (origins.has(id) ? { note: `calls area ${origins.get(id).number}` } : {});
const view = await createMap(document.getElementById("map"), { plan, style: { cell } });
view.fit([...view.plan.sectors.values()].map((sector) => sector.shape));
let pointed;

const layer = view.addLayer((pen) => {
  if (pointed) pen.shapes(view.plan.ground(pointed), { fill: "accent", opacity: 0.16, merge: true });
  pen.shapes(faulty, { stroke: "warning", width: 3, dash: [0.1, 5], merge: true });
});

view.leaflet.on("mousemove click", ({ latlng }) => {
  const area = origins.get(view.pick(latlng, ["cell"])[0]?.id);
  if (area === pointed) return;
  pointed = area;
  layer.redraw();
});
