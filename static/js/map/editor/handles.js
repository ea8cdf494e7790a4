// Handles on the corners of a sector or a track: drag one to move it, a midpoint to add one, and right-click or
// double-click to remove one.

import { linesOf } from "../geometry.js";

const MOST = 400; // corners in view; more could not be told apart
const ROOM = 36; // pixels that an edge needs for a midpoint

export const position = ({ lat, lng }) => [lng, lat].map((degrees) => Number(degrees.toFixed(6)));

// `preview` gets the outline during a drag, and `commit` at its end. Returns a function that shows
// the handles of a geometry, or none, and says whether they fit.
export function createHandles(leaflet, preview, commit) {
  const group = L.layerGroup().addTo(leaflet);
  let [dragging, shown, fits] = [false, null, true];

  function add(at, className, title, reshaped) {
    const icon = L.divIcon({ className, iconSize: [12, 12] });
    return L.marker(at, { icon, title, draggable: true, keyboard: false })
      .on("dragstart", () => (dragging = true))
      .on("drag", ({ target }) => preview(reshaped(position(target.getLatLng()))))
      .on("dragend", ({ target }) => {
        [dragging, shown] = [false, null];
        commit(reshaped(position(target.getLatLng())));
      })
      .addTo(group);
  }

  function show(geometry) {
    group.clearLayers();
    const bounds = leaflet.getBounds();
    const latLng = ([lon, lat]) => L.latLng(lat, lon);
    const closed = geometry?.type.endsWith("Polygon");
    const corners = (geometry ? linesOf(geometry) : []).flatMap((ring, r) =>
      (closed ? ring.slice(0, -1) : ring).map((corner, i, all) =>
        ({ r, i, at: latLng(corner), next: latLng(ring[i + 1] ?? corner), spare: all.length > (closed ? 3 : 2) })));
    if (corners.filter(({ at }) => bounds.contains(at)).length > MOST) return false;

    for (const { r, i, at, next, spare } of corners) {
      const spliced = (...change) => {
        const copy = structuredClone(geometry);
        const ring = linesOf(copy)[r];
        if (closed) ring.pop();
        ring.splice(...change);
        if (closed) ring.push(ring[0]);
        return copy;
      };
      const middle = L.latLngBounds(at, next).getCenter();
      if (bounds.contains(middle) && leaflet.project(at).distanceTo(leaflet.project(next)) > ROOM) {
        add(middle, "map-midpoint", "Drag to add a corner", (to) => spliced(i + 1, 0, to));
      }
      if (!bounds.contains(at)) continue;
      add(at, "map-corner", "Drag to move, right-click to remove", (to) => spliced(i, 1, to))
        .on("contextmenu dblclick", () => spare && commit(spliced(i, 1)));
    }
    return true;
  }

  // Handles that are still right are left alone: one may be pressed, and not yet moved.
  return (geometry) => {
    const wanted = JSON.stringify([geometry, leaflet.getBounds()]);
    if (!dragging && wanted !== shown) [shown, fits] = [wanted, show(geometry)];
    return fits;
  };
}
