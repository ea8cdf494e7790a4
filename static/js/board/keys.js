// Single keys, for a dispatcher with a handset in one hand. Tab and Enter reach everything too.

import { choose, selectedRow, settled } from "./selection.js";

const body = document.getElementById("calls");
const inPanel = (id) => (settled() ? document.getElementById(id) : null);

function step(direction) {
  const button = (selectedRow()?.[direction] ?? selectedRow() ?? body.rows[0])?.querySelector("button");
  button?.click();
  button?.focus();
}

const KEYS = {
  j: () => step("nextElementSibling"),
  k: () => step("previousElementSibling"),
  o: () => inPanel("open-call")?.click(),
  a: () => inPanel("acknowledge")?.click(),
  n: () => inPanel("note-text")?.focus(),
  escape: () => choose(null),
};

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector(":popover-open")) return;
  if (event.target.matches("input, textarea, select")) {
    if (event.key === "Escape") selectedRow()?.querySelector("button").focus();
    return;
  }
  const arrow = body.contains(event.target) && { ArrowDown: "j", ArrowUp: "k" }[event.key];
  const act = KEYS[arrow || event.key.toLowerCase()];
  if (!act) return;
  event.preventDefault();
  act();
});
