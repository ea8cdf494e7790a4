// Colours the tracks by the trains that a call raised there would stop.

import { el } from "../map/dom.js";
import { shapeOf } from "../map/geometry.js";
import { createMap } from "../map/map.js";

const NOT_COUNTED = "stopped-none";
const counts = (steps) => [
  ...steps.map((step, i) => [step, `stopped-${i}`, `Under ${step}`]),
  [Infinity, "stopped-3", `${steps.at(-1)} or more`],
];
// A place takes the first band whose bound is above its value.
const VIEWS = {
  with_erec: { title: "Trains stopped", value: (place) => place.with_erec, bands: counts([0.5, 1, 2]) },
  without_erec: { title: "Trains stopped", value: (place) => place.without_erec, bands: counts([0.5, 1, 2]) },
  spared: { title: "Trains spared", value: (place) => place.without_erec - place.with_erec, bands: counts([0.1, 0.5, 1]) },
  compared: {
    title: "Trains stopped",
    value: (place) => place.with_erec - place.against,
    bands: [[-0.05, "stopped-2", "Fewer"], [0.05, "stopped-same", "As many"], [Infinity, "stopped-more", "More"]],
  },
};

const element = document.getElementById("map");
const buttons = [...document.querySelectorAll("[data-view]")];
const places = JSON.parse(document.getElementById("places").textContent);
for (const place of places) place.shape = shapeOf({ type: "LineString", coordinates: place.line });
let shown = VIEWS[buttons[0].dataset.view];

const view = await createMap(element, { plan: element.dataset.plan, style: { sector: () => ({ hidden: true }) } });
view.kinds = []; // the pointer finds places
const counted = places.filter((place) => place.calls);
view.fit((counted.length ? counted : places).map((place) => place.shape));

const colourOf = (place) => (place.calls ? shown.bands.find(([bound]) => shown.value(place) < bound)[1] : NOT_COUNTED);
const layer = view.addLayer((pen) => {
  for (const colour of [NOT_COUNTED, ...shown.bands.map((band) => band[1])]) {
    const shapes = places.filter((place) => colourOf(place) === colour).map((place) => place.shape);
    pen.shapes(shapes, { stroke: colour, width: colour === NOT_COUNTED ? 3 : 6, merge: true });
  }
});

function show(chosen) {
  shown = VIEWS[chosen.dataset.view];
  for (const button of buttons) button.ariaPressed = String(button === chosen);
  const keys = [...shown.bands, [0, NOT_COUNTED, "No call counted"]].map(([, colour, words]) => {
    const swatch = el("i");
    swatch.style.background = `var(--${colour})`;
    return el("span", {}, swatch, words);
  });
  document.getElementById("legend").replaceChildren(el("span", {}, `${shown.title}:`), ...keys);
  layer.redraw();
}

function inWords({ calls, with_erec: erec, without_erec: plain, against }) {
  if (!calls) return "No call is counted here";
  const other = against === null ? "" : `, ${against.toFixed(1)} in the other plan`;
  return `${erec.toFixed(1)} trains with eREC, ${plain.toFixed(1)} without${other}`;
}

view.style.tip = (latlng) => {
  const place = view.pickLine(latlng, places);
  return place && inWords(place);
};

for (const button of buttons) button.addEventListener("click", () => show(button));
show(buttons[0]);
