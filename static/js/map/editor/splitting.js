// Splits a sector along a line of two clicks. The halves are shown before anything is written.

import { api } from "../api.js";
import { count, el } from "../dom.js";
import { project, shapeOf } from "../geometry.js";
import { position } from "./handles.js";
import { tell } from "./messages.js";
import { showReport } from "./report.js";

const COLOURS = ["identity-1", "identity-2"];

export function createSplitting(editor) {
  const { view } = editor;
  let [sector, line, halves] = [null, [], []];
  const request = (more) =>
    api("sectors/split/", "POST", { sector: sector.id, version: sector.version, line: { type: "LineString", coordinates: line }, ...more });

  const confirm = ({ currentTarget: button }) => editor.attempt(async () => {
    button.disabled = true;
    const [, added] = (await request().finally(() => (button.disabled = false))).halves;
    await editor.reload(`Split “${sector.name}”. Give this half an identity, or leave that to Assign identities.`, { kind: "sector", id: added.id });
  });

  function paint(pen, pointer) {
    for (const [i, half] of halves.entries()) {
      const ground = view.plan.ground({ shape: half.geometry && shapeOf(half.geometry), cells: half.cell_ids });
      pen.shapes(ground, { fill: COLOURS[i], opacity: 0.25, merge: !half.geometry });
      // Along a line a half is only a hair, and the wider edge of the first shows where they overlap.
      pen.shapes(ground, { stroke: COLOURS[i], width: i ? 2 : 8, strokeOpacity: i ? 1 : 0.55 });
    }
    const ends = line.length === 1 && pointer ? [line[0], pointer] : line;
    if (ends.length === 2) {
      // The cut goes on beyond both clicks, and is drawn so.
      const [[x, y], [toX, toY]] = ends.map(([lon, lat]) => project(lat, lon));
      const more = 3000 / pen.scale / (Math.hypot(toX - x, toY - y) || 1);
      const part = [x - (toX - x) * more, y - (toY - y) * more, toX + (toX - x) * more, toY + (toY - y) * more];
      pen.shapes([{ parts: [part], box: pen.box }], { stroke: "text", width: 1.5, dash: [6, 6] });
    }
    pen.dots(line.map(([lon, lat]) => project(lat, lon)).map(([x, y]) => ({ x, y })), 4.5, { fill: "surface", stroke: "text", width: 2 });
  }

  function show() {
    const figure = (half, i) => el("div", {}, el("dt", {}, el(`i.key-half.${COLOURS[i]}`), half.name), el("dd", {}, count(half.cell_ids.length, "cell")));
    showReport(editor, `Split ${sector.name}`, [
      halves.length && el("dl.map-figures", {}, halves.map(figure)),
      el("p.help", {}, "Where track crosses the cut, each half reaches a stopping distance into the other, so that no train is left unwarned."),
      halves.length && el("div.actions", {}, el("button.button.primary", { type: "button", onclick: confirm }, "Split here"), el("span.help", {}, "or draw another line")),
    ], {
      style: ({ id }) => ({ hidden: halves.length > 0, [id === sector.id ? "strong" : "faint"]: true }),
      paint: (pen) => paint(pen, editor.tools.pointer()),
    });
  }

  return {
    async start() {
      const { edit } = editor;
      if (!(await editor.close())) return;
      [sector, line, halves, editor.tool] = [edit.record, [], [], "split"];
      show();
    },

    click({ latlng }) {
      const drawn = (line = [...(line.length === 1 ? line : []), position(latlng)]);
      halves = [];
      tell("");
      show();
      if (line.length < 2) return;
      editor.attempt(async () => {
        const answer = await request({ dry_run: true });
        if (drawn !== line || editor.tool !== "split") return;
        halves = answer.halves;
        show();
      });
    },

    drawing: () => editor.tool === "split" && line.length === 1,
  };
}
