// The difference between two plans, painted on the later one.

import { el } from "../dom.js";
import { loadPlan } from "../plan.js";
import { row, section } from "./lists.js";
import { showReport } from "./report.js";

const broadcast = (identities) => (identities === null ? "nothing" : identities.join(", ") || "NULL list");
const nameOf = (plan) => (plan === "draft" ? "the draft" : `plan ${plan}`);

export async function showDifference(editor, { from, added, removed, changed, cells }, wanted) {
  const { view } = editor;
  const now = view.plan;
  const old = from ? await loadPlan(from) : now;
  const what = (field, before, after) =>
    field === "identity" ? `${before.identity ?? "?"} → ${after.identity ?? "?"}` : field === "geometry" ? "outline" : field;
  const sectors = [
    ...added.map((id) => ({ after: now.sectors.get(id), note: "added" })),
    ...removed.map((id) => ({ before: old.sectors.get(id), note: "removed" })),
    ...changed.map(([was, is, fields]) => {
      const [before, after] = [old.sectors.get(was), now.sectors.get(is)];
      const note = before && after && fields.map((field) => what(field, before, after)).join(", ");
      return { before: fields.includes("geometry") && before, after, note };
    }),
  ].filter(({ before, after }) => before || after);
  const senders = cells
    .map(([label, before, after]) => ({ cell: now.byLabel.get(label) ?? old.byLabel.get(label), note: `${broadcast(before)} → ${broadcast(after)}` }))
    .filter(({ cell }) => cell);
  const ground = ({ before, after }) => [...(before ? old.ground(before) : []), ...(after ? now.ground(after) : [])];
  const touched = new Set(sectors.map(({ after }) => after?.id));
  const gone = sectors.flatMap(({ before }) => ground({ before }));

  const named = [
    ...sectors.filter(({ before, after }) => wanted.sectors.includes((after ?? before).id)).flatMap(ground),
    ...senders.filter(({ cell }) => wanted.cells.includes(cell.id)).flatMap(({ cell }) => now.ground(cell)),
  ];
  view.fit(named.length ? named : [...sectors.flatMap(ground), ...senders.map(({ cell }) => cell.shape)]);
  showReport(editor, `From ${from ? nameOf(from) : "no plan"} to ${nameOf(editor.which)}`, [
    el("p.help", {}, sectors.length + senders.length
      ? "A dashed outline is where a sector was. A ringed cell changes its broadcast."
      : "No sector and no broadcast differs."),
    section("Sectors", sectors, (each) => row(each.after ?? each.before, () => view.fit(ground(each)), each.note)),
    section("Cells whose broadcast changes", senders, ({ cell, note }) => row(cell, () => view.fit([cell.shape], 12), note)),
  ], {
    style: ({ id }) => ({ [touched.has(id) ? "strong" : "faint"]: true }),
    paint(pen) {
      const seen = senders.filter(({ cell }) => pen.sees(cell.shape));
      pen.shapes(gone, { stroke: "text", width: 1.5, dash: [5, 5] });
      pen.dots(seen.map(({ cell }) => cell), seen.length > 300 ? 2 : 8, { stroke: "accent", width: 2.5 });
      if (seen.length > 80) return;
      for (const { cell, note } of seen) pen.label({ x: cell.x, y: cell.y + 15 / pen.scale }, note, { colour: "accent", weight: 600 });
    },
  });
}
