import { follow } from "./live.js";

const MOST_OLDER = 8;
const board = document.getElementById("board");
const body = document.getElementById("calls");
const older = document.getElementById("older");
const olderChanged = document.getElementById("older-changed");
const olderLinks = document.getElementById("older-links");

function parse(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content.firstElementChild;
}

function rowFor(id, html) {
  const shown = document.getElementById(`call-${id}`);
  if (html === undefined) return shown;
  const row = parse(html);
  if (row.innerHTML === shown?.innerHTML) return shown;
  row.className = shown ? "counted" : "arrived";
  row.addEventListener("animationend", () => row.removeAttribute("class"));
  if (shown) shown.replaceWith(row);
  else document.getElementById("announcement").textContent = `New: ${row.cells[0].textContent}`;
  return row;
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

// An alarm that stands is left in place, or a screen reader would announce it again.
document.addEventListener("alarms", ({ detail: html }) => {
  const list = document.getElementById("alarms");
  const fresh = [...parse(`<div>${html}</div>`).children];
  for (const shown of [...list.children]) if (!fresh.some((alarm) => alarm.isEqualNode(shown))) shown.remove();
  fresh.forEach((alarm, place) => {
    if (!alarm.isEqualNode(list.children[place])) list.insertBefore(alarm, list.children[place] ?? null);
  });
  while (list.children.length > fresh.length) list.lastElementChild.remove();
});

follow(Number(board.dataset.cursor), (update) => {
  const focused = document.activeElement.closest("#calls tr")?.id;
  const rows = update.order.map((id) => rowFor(id, update.rows[id]));
  if (rows.includes(null)) throw new Error("The board lacks a row.");
  for (const row of [...body.rows]) if (!rows.includes(row)) row.remove();
  rows.forEach((row, place) => {
    if (body.rows[place] !== row) body.insertBefore(row, body.rows[place] ?? null);
  });
  document.querySelector(`#${focused} a`)?.focus({ preventScroll: true });
  document.getElementById("no-calls").hidden = rows.length > 0;
  older.hidden = rows.length < Number(board.dataset.length);
  older.querySelector("a").search = `before=${update.order.at(-1)}`;
  noteOlder(update.older);
});
