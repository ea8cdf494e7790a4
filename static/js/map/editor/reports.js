// What other pages link to: a place, some items, a finding or a difference.

import { el } from "../dom.js";
import { project, shapeOf, shapeOfParts } from "../geometry.js";
import { describe } from "../plan.js";
import { showDifference } from "./difference.js";
import { row, section } from "./lists.js";
import { tell } from "./messages.js";
import { notice, paintSpot, showReport } from "./report.js";
import { paintCoverage } from "./tools.js";

export function showTrack(editor, track) {
  const fact = (name, value) => el("div", {}, el("dt", {}, name), el("dd", {}, value));
  const facts = el("dl.definitions", {}, fact("Reference", track.ref), fact("Line speed", track.speed ? `${track.speed} km/h` : "Not known"));
  showReport(editor, describe(track), [facts], { paint: (pen) => pen.shapes([track.shape], { stroke: "accent", width: 5 }) });
}

function showItems(editor, wanted, finding) {
  const { view } = editor;
  const { plan } = view;
  const [sectors, cells, tracks] = ["sectors", "cells", "tracks"].map((name) => (wanted[name] ?? []).map((id) => plan[name].get(id)).filter(Boolean));
  const shape = finding?.geometry && shapeOf(finding.geometry);
  const [x, y] = wanted.lat === null ? [] : project(wanted.lat, wanted.lon);
  const spot = x !== undefined && shapeOfParts([[x, y]]);
  const items = [...sectors, ...cells];
  const colour = finding ? "warning" : "accent";
  const link = (item) => row(item, () => editor.open(item, { fit: true }));
  view.fit([shape, spot, ...(shape ? cells : items).flatMap((item) => plan.ground(item))]);
  if (!finding && !spot && items.length === 1) return editor.open(items[0]);

  showReport(editor, finding?.title ?? (items.length ? "Selection" : "Marked place"), [
    finding && notice(finding.severity === "note" ? "info" : "warning", finding.message),
    finding?.reason && el("p", {}, `Accepted by ${finding.reason.actor}: ${finding.reason.text}`),
    spot && el("p.help", {}, `At ${wanted.lat.toFixed(5)}, ${wanted.lon.toFixed(5)}`),
    section("Sectors", sectors, link), section("Cells", cells, link), section("Tracks", tracks, link),
  ], {
    style: ({ id }) => sectors.length && { [wanted.sectors.includes(id) ? "strong" : "faint"]: true },
    paint(pen) {
      paintCoverage(pen, plan, cells, colour);
      if (shape) pen.shapes([shape], finding.geometry.type.includes("Polygon") ? { fill: colour, opacity: 0.2, stroke: colour, width: 2 } : { stroke: colour, width: 5 });
      if (spot) paintSpot(pen, { x, y }, colour);
    },
  });
}

export async function followLink(editor, { finding, difference }) {
  if (finding) return showItems(editor, finding, finding);
  const { plan } = editor.view;
  const query = new URLSearchParams(location.search);
  const ids = (name) => (query.get(name) ?? "").split(",").filter(Boolean).map(Number);
  const [lat, lon] = ["lat", "lon"].map((name) => parseFloat(query.get(name)));
  const placed = Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
  const wanted = { sectors: ids("sectors"), cells: ids("cells"), lat: placed ? lat : null, lon };
  if (difference) return showDifference(editor, difference, wanted);
  const area = plan.areas.get(ids("area")[0]);
  if (area) return editor.open(area, { fit: true });
  const known = ["sectors", "cells"].flatMap((name) => wanted[name].map((id) => plan[name].has(id)));
  if (placed || known.includes(true)) await showItems(editor, wanted);
  if (finding === null) tell("The latest check no longer has this finding.", { level: "info" });
  else if (query.get("area") || known.includes(false)) tell("Something that the link names is not in this plan.", { level: "info" });
}
