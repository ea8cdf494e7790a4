// Several tracks or sectors at once: picking them, and what can be done with them all.

import { api } from "../api.js";
import { count, el } from "../dom.js";
import { project } from "../geometry.js";
import { row, section } from "./lists.js";
import { ask, tell } from "./messages.js";
import { showReport } from "./report.js";

const field = (label, input) => el("label", {}, label, input);

// A field and its button, which waits while the work is done.
function form(editor, work, ...children) {
  const onsubmit = async (event) => {
    event.preventDefault();
    event.submitter.disabled = true;
    await editor.attempt(work);
    event.submitter.disabled = false;
  };
  return el("form.map-action", { onsubmit }, children);
}

export async function deleteTracks(editor, ids, title) {
  const balises = [...editor.view.plan.balises.values()].filter(({ track }) => ids.includes(track)).length;
  const effect = `${ids.length > 1 ? "They leave the draft. Published plans keep them." : "It leaves the draft. Published plans keep it."}${
    balises ? ` ${count(balises, "balise")} will stay, without a track.` : ""}`;
  if ((await ask(`Delete ${title}?`, effect, ["Cancel", "Delete"])) !== "Delete") return;
  await editor.attempt(async () => {
    await api("tracks/delete/", "POST", { tracks: ids });
    await editor.reload(`Deleted ${title}.`);
  });
}

function trackActions(editor, tracks) {
  const ids = tracks.map(({ id }) => id);
  const speeds = new Set(tracks.map(({ speed }) => speed));
  const speed = el("input", { type: "number", min: 1, max: 500, required: true, value: speeds.size === 1 ? tracks[0].speed ?? "" : "" });
  const setSpeed = async () => {
    await api("tracks/speed/", "POST", { tracks: ids, speed: speed.valueAsNumber });
    await editor.reload(`Set the line speed of ${count(ids.length, "track")} to ${speed.value} km/h.`);
  };
  const remove = () => deleteTracks(editor, ids, count(ids.length, "track"));
  return [
    form(editor, setSpeed, field("Line speed in km/h", speed), el("button.button", {}, "Set")),
    el("div.actions", {}, el("button.button", { type: "button", onclick: remove }, `Delete ${count(ids.length, "track")}`)),
  ];
}

function sectorActions(editor, sectors) {
  if (sectors.length < 2) return [el("p.help", {}, "Click another sector to merge with this one.")];
  const name = el("input", { value: sectors[0].name, maxLength: 120, required: true });
  const identity = sectors.find((sector) => sector.identity)?.identity;
  const merge = async () => {
    const { id } = await api("sectors/merge/", "POST", { sectors: sectors.map((sector) => sector.id), name: name.value });
    await editor.reload(`Merged ${count(sectors.length, "sector")}. Check the draft, since the identity may now clash.`, { kind: "sector", id });
  };
  return [
    form(editor, merge, field("Name of the merged sector", name), el("button.button.primary", {}, "Merge")),
    el("p.help", {}, `It takes the ground and the cells of them all${identity ? `, and identity ${identity}` : ""}. Undo does not take a merge back.`),
  ];
}

// Shows these items as picked. Further clicks on the map add to them, or take away.
export function showSelection(editor, kind, ids) {
  const { view } = editor;
  const items = [...new Set(ids)].map((id) => view.plan[`${kind}s`].get(id)).filter(Boolean);
  const picked = new Set(items.map(({ id }) => id));
  const actions = !items.length ? [el("p.help", {}, `Click a ${kind} on the map.`)]
    : kind === "track" ? trackActions(editor, items) : sectorActions(editor, items);
  const listed = (item) => row(item, () => view.fit(view.plan.ground(item)));
  editor.tool = `several-${kind}s`;
  showReport(editor, `${count(items.length, kind)} selected`, [...actions, section(kind === "track" ? "Tracks" : "Sectors", items, listed)], {
    selected: [...picked],
    style: ({ id }) => ({ [kind === "track" ? "hidden" : picked.has(id) ? "strong" : "faint"]: true }),
    paint(pen) {
      const shapes = items.flatMap((item) => view.plan.ground(item));
      pen.shapes(shapes, { stroke: "accent", width: kind === "track" ? 5 : 2 });
    },
  });
}

// Starts a selection of this kind with what is open, and with `more`.
export async function selectSeveral(editor, kind, more = []) {
  const { edit } = editor;
  if (!(await editor.close())) return;
  showSelection(editor, kind, [...(edit?.kind === kind && edit.id ? [edit.id] : []), ...more]);
}

// Dragging with Shift selects the tracks that lie wholly in the box.
export function connectBox(editor) {
  const { leaflet } = editor.view;
  const map = leaflet.getContainer();
  const box = map.appendChild(el("div.map-box", { hidden: true }));
  let start = null;
  map.addEventListener("pointerdown", (event) => {
    const allowed = editor.editable && ["select", "several-tracks"].includes(editor.tool);
    start = allowed && event.shiftKey && event.button === 0 ? leaflet.mouseEventToContainerPoint(event) : null;
    if (start) event.target.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", (event) => {
    if (!start) return;
    const bounds = L.bounds(start, leaflet.mouseEventToContainerPoint(event));
    const { x, y } = bounds.getSize();
    box.hidden = x + y < 8;
    Object.assign(box.style, { left: `${bounds.min.x}px`, top: `${bounds.min.y}px`, width: `${x}px`, height: `${y}px` });
  });
  map.addEventListener("pointercancel", () => ([start, box.hidden] = [null, true]));
  map.addEventListener("pointerup", async (event) => {
    const [from, dragged] = [start, !box.hidden];
    [start, box.hidden] = [null, true];
    if (!from || !dragged) return;
    // The click that ends the drag picks nothing.
    const swallow = (click) => click.stopPropagation();
    addEventListener("click", swallow, true);
    setTimeout(() => removeEventListener("click", swallow, true));
    const { min, max } = L.bounds(from, leaflet.mouseEventToContainerPoint(event));
    const [left, top, right, bottom] = [min, max].map((point) => leaflet.containerPointToLatLng(point)).flatMap(({ lat, lng }) => project(lat, lng));
    const within = ({ shape }) => shape && shape.box[0] >= left && shape.box[1] >= top && shape.box[2] <= right && shape.box[3] <= bottom;
    const ids = [...editor.view.plan.tracks.values()].filter(within).map(({ id }) => id);
    if (!ids.length) return tell("No track lies wholly in that box.", { level: "info" });
    if (editor.tool === "select") return selectSeveral(editor, "track", ids);
    tell("");
    showSelection(editor, "track", [...editor.report.selected, ...ids]);
  });
}
