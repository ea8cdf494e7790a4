// The plan in force, with the trains that are in view.

import { digit, el } from "../map/dom.js";
import { project } from "../map/geometry.js";
import { createMap } from "../map/map.js";

const EVERY = 2000; // ms
const PATIENCE = 8000;
const REACH = 12; // pixels around the pointer
const CROWD = 300; // more trains than this are small dots
const element = document.getElementById("map");
const banner = document.getElementById("stale-banner");
let plan = Number(element.dataset.plan);
let trains = [];
let asked = 0;

const view = await createMap(element, { plan, style: { sector: () => ({ faint: true }) } });
view.kinds = []; // the pointer finds trains
const tip = element.appendChild(el("div.map-tip", { hidden: true }));

function look({ sectors, rough, stale }, radius) {
  const hue = `identity-${sectors[0] ?? "none"}`;
  if (stale) return { fill: "map-ground", stroke: "muted", width: 1.5, dash: [3, 3] };
  if (rough) return { fill: "map-ground", stroke: hue, width: radius / 2 };
  return { fill: hue, stroke: "text", width: radius / 3.5 };
}

const layer = view.addLayer((pen) => {
  const radius = trains.length > CROWD ? 3 : 7;
  pen.dots(trains.filter((train) => train.troubled), radius + 4, { stroke: "warning", width: 2 });
  for (const train of trains) pen.dots([train], radius, look(train, radius));
  const named = trains.filter(({ name }) => name);
  for (const [x, y] of named.map(pen.pixel)) pen.claim(x - radius, y - radius, 2 * radius, 2 * radius);
  for (const train of named) {
    pen.label(train, train.name.split(",")[0].replace(/^Train /, ""), { weight: 600, gap: 13, colour: train.stale ? "muted" : "text" });
  }
});

function pick({ lat, lng }) {
  const [x, y] = project(lat, lng);
  const away = (train) => Math.hypot(train.x - x, train.y - y) * 256 * 2 ** view.leaflet.getZoom();
  return trains.filter((train) => away(train) <= REACH).sort((a, b) => away(a) - away(b))[0];
}

view.leaflet.on("mouseout movestart", () => (tip.hidden = true));
view.leaflet.on("mousemove", ({ latlng, containerPoint: { x, y } }) => {
  const train = pick(latlng);
  tip.hidden = !train;
  element.classList.toggle("pointing", Boolean(train));
  if (!train) return;
  const words = [train.name, `MSISDN ${train.msisdn}`, train.rough && "somewhere in this cell", train.stale && "stale", train.troubled && "update unconfirmed or failed"];
  tip.replaceChildren(...train.sectors.map((identity) => digit(identity)), words.filter(Boolean).join(" · "));
  tip.style.translate = `${Math.min(x + 14, element.clientWidth - tip.offsetWidth - 4)}px ${y + 16}px`;
});
view.leaflet.on("click", ({ latlng }) => {
  const train = pick(latlng);
  if (train) location.assign(`${element.dataset.radios}${train.msisdn}/`);
});

async function read() {
  const turn = ++asked;
  const box = view.leaflet.getBounds();
  const query = new URLSearchParams({ south: box.getSouth(), north: box.getNorth(), west: box.getWest(), east: box.getEast() });
  const answer = await fetch(`${element.dataset.places}?${query}`, { redirect: "manual", signal: AbortSignal.timeout(PATIENCE) });
  if (answer.type === "opaqueredirect" || answer.status === 403) return location.reload();
  if (!answer.ok) throw new Error(`HTTP ${answer.status}`);
  const { plan: current, places, names } = await answer.json();
  if (turn !== asked) return;
  trains = places.map(([msisdn, lat, lon, sectors, flags]) => {
    const [x, y] = project(lat, lon);
    const [rough, stale, troubled] = [..."rst"].map((flag) => flags.includes(flag));
    return { msisdn, x, y, name: names[msisdn], sectors: [...sectors].map(Number), rough, stale, troubled };
  });
  document.getElementById("train-count").textContent = `${trains.length.toLocaleString("en")} in view`;
  layer.redraw();
  if (!current || current === plan) return;
  await view.showPlan(current);
  plan = current;
}

async function refresh() {
  if (!document.hidden) banner.hidden = await read().then(() => true, () => false);
}

async function keepUp() {
  await refresh();
  setTimeout(keepUp, EVERY);
}

view.leaflet.on("moveend", refresh);
keepUp();
