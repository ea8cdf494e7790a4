// The live board: its list of calls. The other parts are in board/.

import { alert } from "./board/alerts.js";
import "./board/alarms.js";
import { tick } from "./board/clock.js";
import "./board/keys.js";
import "./board/login.js";
import { parse } from "./board/parse.js";
import { reselect } from "./board/selection.js";
import "./board/stopped.js";
import { follow } from "./live.js";

const MOST_OLDER = 8;
const board = document.getElementById("board");
const body = document.getElementById("calls");
const older = document.getElementById("older");
const olderChanged = document.getElementById("older-changed");
const olderLinks = document.getElementById("older-links");
const seen = new Set([...body.rows].map((row) => Number(row.id.slice("call-".length))));
const sources = new WeakMap();
let newest = Math.max(0, ...seen);

function rowFor(id, html) {
  const shown = document.getElementById(`call-${id}`);
  if (html === undefined || (shown && sources.get(shown) === html)) return shown;
  const row = parse(html);
  sources.set(row, html);
  const count = (of) => of.querySelector(".count")?.textContent;
  if (!shown) row.className = "arrived";
  else if (count(shown) !== count(row)) row.className = "counted";
  row.addEventListener("animationend", () => row.removeAttribute("class"));
  shown?.replaceWith(row);
  return row;
}

// An old call that moves up from below the board is not news.
function announce(update) {
  const fresh = update.order.filter((id) => !seen.has(id) && (id > newest || update.changed.includes(id)));
  for (const id of [...update.order, ...update.older]) seen.add(id);
  newest = Math.max(newest, ...update.order);
  if (!fresh.length) return;
  const rows = fresh.map((id) => document.getElementById(`call-${id}`));
  const row = rows.find((one) => "emergency" in one.dataset) ?? rows[0];
  const title = (row.querySelector(".test") ? "Test call: " : "") + row.querySelector("a").textContent;
  const text = row.querySelector(".area").textContent + (rows.length > 1 ? `, and ${rows.length - 1} more` : "");
  document.getElementById("announcement").textContent = `New: ${title}, ${text}`;
  alert("emergency" in row.dataset ? "emergency" : "call", row.id, title, text);
}

function noteOlder(ids) {
  for (const id of ids) {
    const href = `/calls/${id}/`;
    olderLinks.querySelector(`[href="${href}"]`)?.remove();
    olderLinks.prepend(Object.assign(document.createElement("a"), { href, text: `Call ${id}` }));
    olderChanged.hidden = false;
  }
  while (olderLinks.children.length > MOST_OLDER) olderLinks.lastChild.remove();
}

olderChanged.querySelector("button").addEventListener("click", () => {
  olderLinks.replaceChildren();
  olderChanged.hidden = true;
});

function apply(update) {
  const focused = document.activeElement;
  const focusedRow = focused.closest("#calls tr")?.id;
  const rows = update.order.map((id) => rowFor(id, update.rows[id]));
  if (rows.includes(null)) throw new Error("The board lacks a row.");
  for (const row of [...body.rows]) if (!rows.includes(row)) row.remove();
  rows.forEach((row, place) => {
    if (body.rows[place] !== row) body.insertBefore(row, body.rows[place] ?? null);
  });
  if (focusedRow) document.querySelector(`#${focusedRow} ${focused.localName}`)?.focus({ preventScroll: true });
  document.getElementById("no-calls").hidden = rows.length > 0;
  older.hidden = rows.filter((row) => !("running" in row.dataset)).length < Number(board.dataset.length);
  older.querySelector("a").search = `before=${update.order.at(-1)}`;
  noteOlder(update.older);
  tick();
  announce(update);
  reselect((id) => update.reset || update.changed.includes(id), update.cursor);
}

reselect(() => false, Number(board.dataset.cursor));
follow(Number(board.dataset.cursor), apply, board.dataset.controlAreas);
