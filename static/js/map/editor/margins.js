// Colours the tracks by their warning margin. See docs/reference/plans.md.

import { api } from "../api.js";
import { el } from "../dom.js";
import { metresAlong } from "../geometry.js";
import { describe, unpack } from "../plan.js";
import { row, section } from "./lists.js";
import { notice, showReport } from "./report.js";

const TIGHT = 500; // metres
// The worst is painted last, and widest, so that colour is not the only sign.
const BANDS = [
  { key: "ample", name: `${TIGHT} m or more to spare`, holds: (metres) => metres >= TIGHT, width: 2 },
  { key: "tight", name: `Under ${TIGHT} m to spare`, holds: (metres) => metres >= 0 && metres < TIGHT, width: 3.5 },
  { key: "short", name: "Too short", holds: (metres) => metres < 0, width: 5.5 },
];
const CAUSES = { coverage: "Track that no cell covers", area: "The group call area", sector: "The sector" };

const km = (stretches) => {
  const length = stretches.reduce((sum, stretch) => sum + stretch.length, 0) / 1000;
  return `${length.toLocaleString("en-GB", { maximumFractionDigits: length < 100 ? 1 : 0 })} km`;
};

// Neighbouring stretches of one track that fall short, as one place; the worst and longest first.
function places(short) {
  const found = [];
  for (const stretch of short) {
    const last = found.at(-1)?.at(-1);
    const joined = last?.track === stretch.track && last.shape.parts[0].slice(-2).every((at, i) => at === stretch.shape.parts[0][i]);
    if (joined) found.at(-1).push(stretch);
    else found.push([stretch]);
  }
  const weight = (place) => place.reduce((sum, { metres, length }) => sum + metres * length, 0);
  return found.sort((a, b) => weight(a) - weight(b));
}

function describeMargin({ metres, cause }, ample) {
  if (metres >= ample) return `At least ${ample.toLocaleString("en-GB")} m to spare`;
  const size = Math.abs(metres).toLocaleString("en-GB");
  const margin = metres < 0 ? `Up to ${size} m too short` : metres ? `At least ${size} m to spare` : "Just enough";
  return `${margin}, limited by ${CAUSES[cause].toLowerCase()}`;
}

export async function showMargins(editor, stillWanted) {
  const { view } = editor;
  showReport(editor, "Warning margin", [el("progress", { ariaLabel: "Working out the margins" })]);
  const answer = await api(`map/margins/?plan=${editor.which}`).catch((error) => {
    if (stillWanted()) editor.choose("select");
    throw error;
  });
  if (!stillWanted()) return;
  const stretches = answer.stretches.map(({ lines, ...stretch }) => {
    const shape = unpack(lines, answer.per_degree);
    return { ...stretch, shape, length: metresAlong(shape) };
  });
  const bands = BANDS.map((band) => ({ ...band, stretches: stretches.filter(({ metres }) => band.holds(metres)) }));
  const short = bands.at(-1).stretches;
  const figure = (band) => el("div", {}, el("dt", {}, el(`i.key-${band.key}`), band.name), el("dd", {}, km(band.stretches)));
  const causes = Object.entries(CAUSES).map(([key, name]) => [name, short.filter(({ cause }) => cause === key)]).filter(([, some]) => some.length);
  const placeRow = (place) => {
    const track = view.plan.tracks.get(place[0].track) ?? { kind: "track", ref: "" };
    return row(track, () => view.fit(place.map(({ shape }) => shape), 13), km(place));
  };
  const speed = view.plan.settings.default_speed;

  showReport(editor, "Warning margin", [
    el("p.muted", {}, "How much further a call from each place reaches than an approaching train needs to stop."),
    !stretches.length && notice("info", "There are no tracks to measure along."),
    el("dl.map-figures", {}, bands.toReversed().map(figure)),
    causes.length && el("section", {}, el("h3", {}, "What makes it too short"),
      el("dl.map-figures.minor", {}, causes.map(([name, some]) => el("div", {}, el("dt", {}, name), el("dd", {}, km(some)))))),
    section("Places that are too short", places(short), placeRow),
    el("p.help", {}, `At ${speed} km/h a train needs ${answer.stopping_distance.toLocaleString("en-GB")} m to stop.`),
  ], {
    style: () => ({ hidden: true }),
    stretches,
    note: (stretch) => `${describe(view.plan.tracks.get(stretch.track) ?? { kind: "track", ref: "" })} · ${describeMargin(stretch, answer.ample)}`,
    paint(pen) {
      const thickness = pen.zoom < 9 ? 0.75 : 1.15;
      for (const { key, width, stretches: some } of bands) {
        pen.shapes(some.map(({ shape }) => shape), { stroke: `margin-${key}`, width: width * thickness + 0.5, merge: true });
      }
    },
  });
}
