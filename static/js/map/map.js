// A map of a plan, on which a page paints layers of its own. See docs/development/pages.md.

import { paintGround, paintLabels } from "./base.js";
import { Sheet } from "./canvas.js";
import { digit, el, icon } from "./dom.js";
import { contains, nearest, overlaps, project, unproject } from "./geometry.js";
import { Pen, watchTheme } from "./pen.js";
import { describe, loadPlan } from "./plan.js";
import { loadStations, paintStations } from "./stations.js";

const REACH = 9; // pixels around the pointer

function addControls(view) {
  const button = (name, title, onclick) => el("button", { type: "button", title, ariaLabel: title, onclick }, icon(name));
  const buttons = el("div.map-buttons", {},
    button("plus", "Zoom in", () => view.leaflet.zoomIn()),
    button("minus", "Zoom out", () => view.leaflet.zoomOut()),
    button("frame", "Show everything", () => view.fitAll()));
  L.DomEvent.disableClickPropagation(buttons);
  L.control.scale({ imperial: false }).addTo(view.leaflet);
  Object.assign(L.control({ position: "bottomright" }), { onAdd: () => buttons }).addTo(view.leaflet);
}

function addTiles(leaflet, { tile_url: url, tile_attribution: credit }) {
  if (!url) return;
  if (credit) L.control.attribution({ prefix: false }).addAttribution(el("span", {}, credit).outerHTML).addTo(leaflet);
  L.tileLayer(url, { className: "map-tiles", referrerPolicy: "origin" }).addTo(leaflet);
}

function addTooltip(view, element) {
  const tip = element.appendChild(el("div.map-tip", { hidden: true }));
  view.leaflet.on("mouseout movestart", () => (tip.hidden = true));
  view.leaflet.on("mousemove", ({ latlng, containerPoint: { x, y }, originalEvent }) => {
    const item = originalEvent.buttons ? null : view.pick(latlng)[0];
    const text = !originalEvent.buttons && view.style.tip?.(latlng); // a layer's own words for a place
    tip.hidden = !item && !text;
    element.classList.toggle("pointing", Boolean(item));
    if (tip.hidden) return;
    const note = item?.kind === "cell" && view.style.cell?.(item)?.note;
    if (text) tip.replaceChildren(text);
    else tip.replaceChildren(item.kind === "sector" ? digit(item.identity) : "", describe(item), note ? ` · ${note}` : "");
    tip.style.translate = `${Math.min(x + 14, element.clientWidth - tip.offsetWidth - 4)}px ${y + 16}px`;
  });
}

export async function createMap(element, { plan: which = "draft", style = {} } = {}) {
  const [plan, stations] = await Promise.all([loadPlan(which), loadStations()]);
  const leaflet = L.map(element, {
    zoomControl: false, attributionControl: false, boxZoom: false, zoomSnap: 0.25, minZoom: 3, maxZoom: 18,
  });
  const layers = new Set();
  const theme = watchTheme(element, () => view.redraw());
  const sheet = (paint) => new Sheet((...canvas) => paint(new Pen(...canvas, leaflet, theme)));
  const crowded = element.appendChild(el("p.map-crowded", { hidden: true }, "Zoom in to see identities"));
  const base = sheet((pen) => paintGround(pen, view.plan, view.style));
  const above = sheet((pen) => {
    for (const paint of layers) paint(pen);
    if (!view.plan.settings.tile_url) paintStations(pen, stations);
    crowded.hidden = paintLabels(pen, view.plan, view.style);
  });

  const view = {
    leaflet,
    plan,
    style,
    kinds: ["cell", "sector", "track"], // what the pointer finds

    redraw() {
      base.redraw();
      above.redraw();
    },

    addLayer(paint) {
      layers.add(paint);
      above.redraw();
      return { redraw: () => above.redraw(), remove: () => layers.delete(paint) && above.redraw() };
    },

    async showPlan(other) {
      view.plan = await loadPlan(other);
      view.redraw();
    },

    // What lies at a place: cells, then tracks, each nearest first; then sectors, smallest first.
    pick({ lat, lng }, kinds = view.kinds) {
      const [x, y] = project(lat, lng);
      const reach = REACH / (256 * 2 ** leaflet.getZoom());
      const near = (item) => item.shape && overlaps(item.shape.box, [x - reach, y - reach, x + reach, y + reach]);
      const tip = (cell, turn) => (cell.azimuth === null ? 0 : (reach / 20) * turn((cell.azimuth * Math.PI) / 180));
      const ranks = {
        // Cells of one mast are told apart by the side that is clicked.
        cell: (cell) => (near(cell) ? Math.hypot(cell.x + tip(cell, Math.sin) - x, cell.y - tip(cell, Math.cos) - y) : Infinity),
        track(track) {
          const distance = near(track) ? nearest(track.shape, x, y).distance : Infinity;
          return distance <= reach ? distance : Infinity;
        },
        sector(sector) {
          const onRibbon = near(sector) && nearest(sector.shape, x, y).distance < reach / 2;
          const box = view.plan.ground(sector).find((shape) => onRibbon || contains(shape, x, y))?.box;
          return box ? (box[2] - box[0]) * (box[3] - box[1]) : Infinity;
        },
      };
      return kinds.flatMap((kind) =>
        [...view.plan[`${kind}s`].values()]
          .filter((item) => ranks[kind](item) < Infinity)
          .sort((a, b) => ranks[kind](a) - ranks[kind](b)));
    },

    // Of any items that have a `shape`, the one whose line is nearest the pointer, if it is near.
    pickLine({ lat, lng }, items) {
      const [x, y] = project(lat, lng);
      const reach = REACH / (256 * 2 ** leaflet.getZoom());
      const near = items.filter(({ shape }) => overlaps(shape.box, [x - reach, y - reach, x + reach, y + reach]));
      const distance = ({ shape }) => nearest(shape, x, y).distance;
      return near.filter((item) => distance(item) <= reach).sort((a, b) => distance(a) - distance(b))[0];
    },

    fit(shapes, maxZoom = 14) {
      const corners = shapes.filter(Boolean).flatMap(({ box }) => [unproject(box[0], box[1]), unproject(box[2], box[3])]);
      if (corners.length) leaflet.fitBounds(corners, { padding: [64, 64], maxZoom, animate: false });
      return corners.length > 0;
    },

    fitAll() {
      const { tracks, cells, sectors } = view.plan;
      const shapes = [...tracks.values(), ...cells.values(), ...sectors.values()].map((item) => item.shape);
      if (!view.fit(shapes)) leaflet.setView([50, 10], 5);
    },
  };

  view.fitAll();
  addTiles(leaflet, plan.settings);
  addControls(view);
  addTooltip(view, element);
  // Painted only after the caller's next step, which often moves the view.
  requestAnimationFrame(() => {
    leaflet.addLayer(base).addLayer(above);
    element.dataset.ready = "";
  });
  new ResizeObserver(() => leaflet.invalidateSize()).observe(element);
  element.mapView = view;
  return view;
}
