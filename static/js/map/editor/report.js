// A report fills the panel while nothing is edited, and may paint on the map.

import { el, icon } from "../dom.js";

// `style` says how the base map shows each sector. Anything more is kept for the report's own tool.
export function showReport(editor, title, parts, { paint = () => {}, ...more } = {}) {
  const pane = document.getElementById("map-report");
  pane.querySelector("h2").textContent = title;
  pane.querySelector(".map-scroll").replaceChildren(...parts.filter(Boolean));
  editor.report = { paint, ...more };
  editor.render();
}

export const notice = (level, text) => el(`p.notice.${level}`, {}, icon(level), el("span", {}, text));

// Rings a spot.
export function paintSpot(pen, place, colour) {
  const [x, y] = pen.pixel(place);
  pen.claim(x - 8, y - 8, 16, 16);
  pen.dots([place], 15, { fill: colour, opacity: 0.18, stroke: colour, strokeOpacity: 0.6 });
  pen.dots([place], 6, { fill: colour, stroke: "map-ground", width: 2 });
}
