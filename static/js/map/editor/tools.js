// What a click on the map does with each tool, and how the work in hand is painted.

import { api } from "../api.js";
import { identityColour, paintDigit, paintSector } from "../base.js";
import { nearest, project, shapeOf, unproject } from "../geometry.js";
import { createHandles, position } from "./handles.js";
import { connectBox, selectSeveral, showSelection } from "./selection.js";

export const TOOLS = {
  select: { kinds: ["cell", "sector", "track"], hint: "" },
  draw: { kinds: [], hint: "Click each corner. Click the first again, or press Enter, to finish." },
  reshape: { kinds: [], hint: "Drag a corner or a midpoint. Right-click a corner to remove it." },
  tracks: { kinds: ["track"], hint: "Click tracks: the outline becomes a buffer around them." },
  cells: { kinds: ["cell"], hint: "Click a cell to add or remove it." },
  stop: { kinds: ["track"], hint: "Click the place on a track where the call is made." },
  margin: { kinds: [], hint: "" },
  "several-tracks": { kinds: ["track"], hint: "Click a track to add or remove it, or hold Shift and drag a box." },
  "several-sectors": { kinds: ["sector"], hint: "Click a sector to add or remove it." },
  split: { kinds: [], hint: "Click on either side of the sector to draw the cut." },
};

export const toggled = (list, item) => (list.includes(item) ? list.filter((each) => each !== item) : [...list, item]);

export function paintCoverage(pen, plan, cells, colour, opacity = 0.05) {
  const shapes = (surveyed) => cells.filter((cell) => Boolean(cell.surveyed) === surveyed).map((cell) => plan.coverage(cell));
  const edge = { stroke: colour, strokeOpacity: 0.55 };
  pen.shapes(cells.flatMap((cell) => plan.ground(cell)), { fill: colour, opacity, merge: true });
  pen.shapes(shapes(true), edge);
  if (cells.length < 200) pen.shapes(shapes(false), { ...edge, dash: pen.zoom < 15 ? [3, 4] : null });
  pen.dots(cells.filter((cell) => pen.sees(cell.shape)), 5.5, { fill: colour, stroke: "map-ground", width: 2 });
}

export function createTools(editor) {
  const { view } = editor;
  const { leaflet } = view;
  let [pointer, dragged, buffering] = [null, null, Promise.resolve()];

  const layer = view.addLayer((pen) => {
    const { edit, suggested } = editor;
    if (!edit) return;
    const { plan } = view;
    const { values } = edit;
    if (edit.kind === "cell") {
      const cell = plan.cells.get(edit.id);
      return paintCoverage(pen, plan, [plan.moved(cell, values)], "accent", 0.1);
    }
    if (edit.kind === "track") {
      const shape = shapeOf(dragged ?? values.geometry);
      pen.shapes([shape], { stroke: "accent", width: 5 });
      const ends = shape.parts.flatMap((part) => [part.slice(0, 2), part.slice(-2)]).map(([x, y]) => ({ x, y }));
      return pen.dots(ends, 5, { fill: "accent", stroke: "map-ground", width: 1.5 });
    }
    const colour = edit.kind === "sector" ? identityColour(values.identity) : "accent";
    const cells = plan.cellsNamed(values.cells);
    const geometry = dragged ?? values.geometry;
    const sector = { identity: values.identity, shape: geometry && shapeOf(geometry), cells: cells.map((cell) => cell.id) };
    const ground = edit.kind === "sector" ? plan.ground(sector) : [];
    paintSector(pen, sector, ground, { strong: true });
    pen.shapes(values.tracks.map((id) => plan.tracks.get(id).shape), { stroke: colour, width: 4 });
    paintCoverage(pen, plan, cells, colour, edit.kind === "area" ? 0.12 : 0.04);
    if (edit.kind === "area" && editor.isDraft) paintCoverage(pen, plan, plan.abroad(edit.id), "muted", 0.12);
    pen.dots(plan.cellsNamed(values.originating_cells ?? []).filter((cell) => cell.shape), 9.5, { stroke: colour, width: 2 });
    const offered = plan.cellsNamed(suggested).filter((cell) => cell.shape && !cells.includes(cell));
    pen.dots(offered, 9, { stroke: "accent", width: 2, dash: [2, 4] });
    if (ground.some(pen.sees)) paintDigit(pen, sector, ground, 24);
    if (!values.sketch.length) return;
    const line = shapeOf({ type: "LineString", coordinates: [...values.sketch, ...(pointer ? [pointer] : [])] });
    const corners = values.sketch.map(([lon, lat]) => project(lat, lon)).map(([x, y]) => ({ x, y }));
    pen.shapes([line], { fill: "accent", opacity: 0.12, stroke: "accent", width: 2 });
    pen.dots(corners, 4.5, { fill: "surface", stroke: "accent", width: 2 });
    pen.dots(corners.slice(0, 1), 6, { fill: "accent" });
  });

  const showHandles = createHandles(
    leaflet,
    (geometry) => {
      dragged = geometry;
      layer.redraw();
    },
    (geometry) => {
      dragged = null;
      editor.edit.change({ geometry, tracks: [] });
    },
  );

  function finishSketch() {
    const sketch = editor.edit?.values.sketch ?? [];
    if (sketch.length < 3) return;
    editor.tool = "cells";
    editor.edit.change({ geometry: { type: "Polygon", coordinates: [[...sketch, sketch[0]]] }, sketch: [], tracks: [] });
  }

  // One request at a time, so that quick clicks all count.
  function buffer(pick = (tracks) => tracks) {
    const { edit } = editor;
    buffering = buffering.then(() => editor.attempt(async () => {
      const tracks = pick(edit.values.tracks);
      const metres = Number(document.getElementById("buffer-metres").value);
      const { geometry } = tracks.length ? await api("map/buffer/", "POST", { tracks, metres }) : edit.record;
      edit.change({ tracks, geometry });
    }));
  }

  const toggle = (kind) => ({ latlng }) => {
    const [item] = view.pick(latlng);
    if (item) showSelection(editor, kind, toggled(editor.report.selected, item.id));
  };

  const clicks = {
    "several-tracks": toggle("track"),
    "several-sectors": toggle("sector"),
    split: (event) => editor.splitting.click(event),
    select({ latlng, originalEvent }) {
      if (originalEvent.shiftKey && editor.editable) {
        const [item] = view.pick(latlng, editor.edit?.kind === "sector" ? ["sector"] : ["track", "sector"]);
        return item && selectSeveral(editor, item.kind, [item.id]);
      }
      // Another click on the same spot goes on to what lies beneath.
      const items = view.pick(latlng);
      const current = items.findIndex((item) => item.kind === editor.edit?.kind && item.id === editor.edit.id);
      if (items.length) editor.open(items[(current + 1) % items.length]);
      else if (!editor.edit?.dirty) editor.close();
    },
    draw({ latlng, layerPoint }) {
      const { sketch } = editor.edit.values;
      const hits = (corner) => corner && leaflet.latLngToLayerPoint(corner.toReversed()).distanceTo(layerPoint) < 9;
      if (hits(sketch[0]) || hits(sketch.at(-1))) finishSketch();
      else editor.edit.change({ sketch: [...sketch, position(latlng)] });
    },
    tracks({ latlng }) {
      const [track] = view.pick(latlng);
      if (track) buffer((tracks) => toggled(tracks, track.id));
    },
    cells({ latlng }) {
      const [cell] = view.pick(latlng);
      if (cell) editor.toggleCell(cell.label);
    },
    stop({ latlng }) {
      const [track] = view.pick(latlng);
      const spot = track && nearest(track.shape, ...project(latlng.lat, latlng.lng));
      if (spot) editor.askWhoWouldStop(...unproject(spot.x, spot.y));
    },
  };

  function render() {
    const reshaping = editor.tool === "reshape";
    const fit = showHandles(reshaping ? editor.edit?.values.geometry : null);
    const hint = document.getElementById("map-hint");
    hint.textContent = fit ? TOOLS[editor.tool].hint : "Zoom in to reshape: there are too many corners in view.";
    view.kinds = TOOLS[editor.tool].kinds;
    leaflet.getContainer().dataset.tool = editor.tool;
  }

  leaflet.doubleClickZoom.disable();
  connectBox(editor);
  leaflet.on("click", (event) => clicks[editor.tool]?.(event));
  leaflet.on("moveend", render);
  leaflet.on("mousemove", ({ latlng }) => {
    pointer = position(latlng);
    if (editor.edit?.values.sketch.length || editor.splitting.drawing()) layer.redraw();
  });
  return { render, finishSketch, buffer, pointer: () => pointer };
}
