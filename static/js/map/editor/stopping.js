// Who would stop? Red is an emergency call's here too: the track on which it stops trains.

import { api } from "../api.js";
import { digit, el } from "../dom.js";
import { project, shapeOf } from "../geometry.js";
import { describe } from "../plan.js";
import { row, section } from "./lists.js";
import { tell } from "./messages.js";
import { notice, paintSpot, showReport } from "./report.js";
import { paintCoverage } from "./tools.js";

const LINES = {
  spared: { stroke: "identity-3", width: 4.5 },
  unreached: { stroke: "warning", width: 4.5, dash: [1, 8] },
  standby: { stroke: "emergency", width: 4.5, dash: [7, 8] },
  join: { stroke: "emergency", width: 4.5 },
};
const DANGERS = ["no_cell", "no_area", "cell_without_area", "unreached"];

function figures(outcome) {
  const km = (length) => `${length.toLocaleString("en-GB", { minimumFractionDigits: 1, maximumFractionDigits: 1 })} km`;
  const figure = (key, name, length) => el("div", {}, el("dt", {}, el(`i.key-${key}`), name), el("dd", {}, km(length)));
  return el("dl.map-figures", {},
    figure("join", "Trains join and stop", outcome.join_km),
    outcome.standby_km && figure("standby", "In no sector, so they stop", outcome.standby_km),
    figure("spared", "Spared", outcome.spared_km),
    outcome.unreached_km && figure("unreached", "In the sector, not warned", outcome.unreached_km),
    figure("plain", "A plain REC would stop", outcome.plain_rec_km));
}

function show(editor, answer, outcome) {
  const { view } = editor;
  const { plan } = view;
  const [x, y] = project(answer.lat, answer.lon);
  const cells = (outcome?.cells ?? []).map(({ id }) => plan.cells.get(id)).filter(Boolean);
  const pieces = (outcome?.geojson.features ?? []).map(({ geometry, properties }) => ({ ...properties, shape: shapeOf(geometry) }));
  const choice = (each) => el("li", {},
    el("button.map-row", { type: "button", ariaPressed: each === outcome, onclick: () => show(editor, answer, each) },
      each.sector && digit(each.identity), el("span", {}, each.sector?.name ?? "Plain REC"), el("small", {}, `Area ${each.area.number}`)));

  showReport(editor, "Who would stop?", [
    el("p.muted", {}, `A train emergency call from ${describe({ kind: "track", ...answer.track })}.`),
    ...answer.notes.filter(({ code }) => DANGERS.includes(code)).map(({ text }) => notice("warning", text)),
    outcome && figures(outcome),
    section(answer.outcomes.length > 1 ? "Possible calls" : "Call", answer.outcomes, choice),
    section("Cells that carry the call", cells, (cell) => row(cell, () => view.fit(plan.ground(cell)))),
    ...answer.notes.filter(({ code }) => !DANGERS.includes(code)).map(({ text }) => el("p.help", {}, text)),
  ], {
    style: ({ id }) => ({ faint: id !== outcome?.sector?.id }),
    paint(pen) {
      paintCoverage(pen, plan, cells, "accent");
      pen.shapes(pieces.map(({ shape }) => shape), { stroke: "map-ground", width: 7 });
      for (const [kind, style] of Object.entries(LINES)) {
        pen.shapes(pieces.filter((piece) => piece.kind === kind).map(({ shape }) => shape), style);
      }
      pen.dots(cells.filter((cell) => cell.shape), 4.5, { fill: "accent", stroke: "map-ground", width: 1.5 });
      paintSpot(pen, { x, y }, "emergency");
    },
  });
}

export async function showWhoWouldStop(editor, lat, lon, stillWanted) {
  const query = new URLSearchParams({ lat, lon, ...(editor.isDraft ? {} : { plan: editor.which }) });
  const answer = await api(`who-would-stop/?${query}`);
  if (!stillWanted()) return;
  tell("");
  show(editor, answer, answer.outcomes[0]);
}
