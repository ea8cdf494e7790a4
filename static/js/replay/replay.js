// The call on the plan of its day, at the second that the slider names.

import { el } from "../map/dom.js";
import { project } from "../map/geometry.js";
import { createMap } from "../map/map.js";
import { STATES, placeAt, stateAt } from "./states.js";

const FRAME = 200; // ms
const FRAMES = 100; // at most, for the whole replay
const PATIENCE = 8000;
const AGAIN = 3000; // ms after a failure
const part = (name) => document.getElementById(`replay-${name}`);
let root, view, layer, call, playing, again;
let queue = Promise.resolve();
let chosen = false; // the reader has set the time

const second = () => Number(part("time").value);
const onAir = (cell) => (call.broadcasts.findLast(({ at }) => at <= second()) ?? call.broadcasts[0])?.cells[cell.id];
const sent = (list) => (!list ? "unknown" : list.join(", ") || "no sector");

const style = {
  sector: ({ id }) => ({ strong: call.called_sectors.includes(id), faint: !call.called_sectors.includes(id) }),
  cell: (cell) => (call.cells.includes(cell.id) ? { colour: "accent-mid", note: `in the area · broadcast: ${sent(onAir(cell))}` } : null),
};

function paint(pen) {
  const cells = view.plan.cellsOf(call);
  pen.shapes(cells.flatMap((cell) => view.plan.ground(cell)), { fill: "accent", opacity: 0.08, merge: true });
  const trains = call.trains.map((train) => {
    const { lat, lon, rough } = placeAt(train, second());
    const [x, y] = project(lat, lon);
    const { mark, colour } = stateAt(train, second(), call.length);
    if (rough) pen.dots([{ x, y }], 16, { stroke: "muted", width: 1.5, dash: [3, 3] });
    return [pen.badge({ x, y }, mark, colour), train.name.split(",")[0].replace(/^Train /, "")];
  });
  for (const [place, name] of trains) pen.label(place, name, { weight: 600, gap: 13 });
  for (const cell of cells.filter((each) => each.shape && onAir(each))) {
    pen.label(cell, `sends ${sent(onAir(cell))}`, { colour: "muted", size: 10, gap: 10 });
  }
}

function show() {
  const at = second();
  const moment = new Date(Date.parse(call.started_at) + 1000 * at);
  const clock = moment.toLocaleTimeString("en-GB", { timeZone: root.dataset.zone, timeZoneName: "short" });
  const phase = at < 0 ? `${-at} s before` : at > call.length ? `${Math.ceil(at - call.length)} s after` : `${at} s into`;
  const states = call.trains.map((train) => stateAt(train, at, call.length));
  const counts = Object.values(STATES)
    .map((state) => [state, states.filter((each) => each === state).length])
    .filter(([, count]) => count);
  const words = ([state, count]) => `${count} ${state.words}`;
  part("clock").replaceChildren(`${call.estimated ? "≈ " : ""}${clock}`, el("small", {}, `${phase} the call`));
  part("time").ariaValueText = [clock, `${phase} the call`, ...counts.map(words)].join(", ");
  root.querySelector(".replay-key").replaceChildren(
    ...counts.map((each) => el("li", {}, el(`b.${each[0].colour}`, { ariaHidden: true }, each[0].mark), words(each))));
  layer.redraw();
}

function play(wanted) {
  clearInterval(playing);
  playing = null;
  part("play").textContent = wanted ? "Pause" : "Play";
  if (!wanted) return;
  const time = part("time");
  if (!chosen || second() >= Number(time.max)) time.value = time.min;
  chosen = true;
  playing = setInterval(() => {
    if (!root.isConnected) return clearInterval(playing);
    time.value = second() + Math.ceil((time.max - time.min) / FRAMES);
    show();
    if (second() >= Number(time.max)) play(false);
  }, FRAME);
}

async function load() {
  const section = document.getElementById("replay");
  if (!section) return;
  const answer = await fetch(section.dataset.source, { signal: AbortSignal.timeout(PATIENCE) });
  if (!answer.ok) throw new Error(`HTTP ${answer.status}`);
  call = await answer.json();
  if (section !== root) {
    view = await createMap(part("map"), { plan: call.plan, style });
    root = section;
    view.leaflet.scrollWheelZoom.disable(); // the page scrolls past it
    const places = call.trains.map((train) => placeAt(train, 0)).map(({ lat, lon }) => project(lat, lon));
    view.fit([...view.plan.cellsOf(call).map(({ shape }) => shape), ...places.map((xy) => ({ box: [...xy, ...xy] }))], 12);
    layer = view.addLayer(paint);
    part("play").onclick = () => play(!playing);
    part("time").oninput = () => {
      chosen = true;
      play(false);
      show();
    };
  }
  Object.assign(part("time"), { min: call.first, max: Math.ceil(call.last), disabled: false });
  if (!chosen) part("time").value = Math.floor(call.running ? call.length : call.length / 2);
  part("play").disabled = false;
  show();
}

// Call it again whenever the call has changed.
export function showReplay() {
  queue = queue.then(load).catch(() => {
    part("clock")?.replaceChildren("Not loaded", el("small", {}, "Trying again…"));
    clearTimeout(again);
    again = setTimeout(showReplay, AGAIN);
  });
}
