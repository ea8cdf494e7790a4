// Lists of a plan's items in the panel, and the search that fills one.

import { count, digit, el, icon } from "../dom.js";
import { describe } from "../plan.js";

const PAGE = 60;
const ICONS = { cell: "network", track: "track", area: "area" };
const collator = new Intl.Collator("en", { numeric: true });

function detail(item) {
  if (item.cells) return count(item.cells.length, "cell");
  return item.kind === "track" ? item.ref : item.shape ? "" : "No position";
}

export const row = (item, open, note = detail(item)) =>
  el("li", {}, el("button.map-row", { type: "button", onclick: () => open(item) },
    item.kind === "sector" ? digit(item.identity) : icon(ICONS[item.kind]),
    el("span", { title: describe(item) }, item.kind === "cell" ? `${item.label} ${item.name}` : describe(item)),
    el("small", {}, note)));

// A long list grows on request.
export function list(items, toRow) {
  const element = el("ul.map-list");
  const extend = (from) => {
    element.append(...items.slice(from, from + PAGE).map((item) => toRow(item)));
    if (items.length <= from + PAGE) return;
    const onclick = () => {
      more.remove();
      extend(from + PAGE);
    };
    const label = `Show more (${(items.length - from - PAGE).toLocaleString("en-GB")} left)`;
    const more = element.appendChild(el("li", {}, el("button.button.quiet.small", { type: "button", onclick }, label)));
  };
  extend(0);
  return element;
}

export const section = (title, items, toRow) =>
  items.length ? el("section", {}, el("h3", {}, title, el("span.muted", {}, ` ${items.length.toLocaleString("en-GB")}`)), list(items, toRow)) : "";

export const sorted = (table) => [...table.values()].sort((a, b) => collator.compare(describe(a), describe(b)));

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Every word must occur, whatever its case and accents. An exact name or number comes first.
export function search(plan, query) {
  const wanted = plain(query).trim();
  const words = wanted.split(/\s+/);
  const exact = (item) => [item.name, item.label, item.ref, item.number].some((text) => text && plain(text) === wanted);
  const found = [plan.sectors, plan.areas, plan.cells, plan.tracks]
    .flatMap((table) => [...table.values()])
    .filter((item) => {
      item.text ??= plain(`${describe(item)} ${item.ref ?? ""}`);
      return words.every((word) => item.text.includes(word));
    });
  return [...new Set([...found.filter(exact), ...found])];
}
