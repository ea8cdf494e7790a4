// The call beside the list. It is the top one, until the dispatcher chooses or starts to write.

import { report, turnInCrowd } from "../live.js";
import { released } from "../press.js";
import { showMap } from "./map.js";
import { parse } from "./parse.js";

const REST = 300; // ms between two fetches, however fast confirmations arrive
const AFTER_FAILURE = 2000;
const PATIENCE = 8000;
const body = document.getElementById("calls");
const panel = document.getElementById("selected");
const idOf = (row) => (row ? Number(row.id.slice("call-".length)) : null);
const shownId = () => Number(document.getElementById("selected-head").dataset.id);
const drafts = new Map();
let chosen = null;
let current = null;
let latest = 0; // the board's cursor
let needed = 0; // the event that the panel must know of
let waiting = null;
let wanted = false;
let busy = false;

export const selectedRow = () => document.getElementById(`call-${current}`);

/** False while the panel still shows the call that was selected before. */
export const settled = () => !panel.hidden && shownId() === current;

function adopt(fresh, same) {
  const focused = panel.contains(document.activeElement) && document.activeElement.id;
  const form = document.getElementById("note-form");
  if (form && same) fresh.querySelector("#note-form").replaceWith(form);
  else if (form) drafts.set(shownId(), form.elements.text.value);
  for (const part of [...fresh.children]) document.getElementById(part.id).replaceWith(part);
  if (form && !same) document.getElementById("note-text").value = drafts.get(shownId()) ?? "";
  panel.hidden = false;
  htmx.process(panel);
  if (focused && same) document.getElementById(focused)?.focus({ preventScroll: true });
}

async function refresh() {
  clearTimeout(waiting);
  waiting = null;
  wanted = true;
  if (busy) return;
  busy = true;
  while (wanted && current !== null) {
    wanted = false;
    const id = current;
    try {
      const answer = await fetch(`/calls/${id}/selected/?cursor=${needed}`, { redirect: "error", signal: AbortSignal.timeout(PATIENCE) });
      if (answer.status === 404) {
        panel.hidden = true;
        choose(null);
      } else if (!answer.ok) throw new Error(answer.statusText);
      else {
        const fresh = parse(`<div>${await answer.text()}</div>`);
        await released();
        if (id !== current) continue;
        adopt(fresh, id === shownId());
        if (shownId() !== id && chosen === id) choose(shownId()); // it was merged into that call
        showMap(shownId(), needed);
      }
      report("page", null);
    } catch {
      report("page", "fault");
      wanted = true;
      await new Promise((resume) => setTimeout(resume, AFTER_FAILURE));
    }
    await new Promise((resume) => setTimeout(resume, REST));
  }
  busy = false;
}

/** Marks the selected row, and fetches its call if that is another one or `changed` says so. */
export function reselect(changed, cursor = latest) {
  const before = current;
  latest = cursor;
  current = chosen ?? idOf(body.rows[0]);
  for (const row of body.rows) row.ariaCurrent = idOf(row) === current ? "true" : null;
  if (current === null) panel.hidden = true;
  else if (current !== before) {
    needed = cursor;
    refresh();
  } else if (changed(current)) {
    needed = cursor;
    waiting ??= setTimeout(refresh, turnInCrowd());
  }
}

export function choose(id) {
  chosen = id;
  reselect(() => false);
  if (waiting) refresh(); // a person does not wait
}

body.addEventListener("click", ({ target }) => {
  if (target.closest("a")) return;
  choose(idOf(target.closest("tr")));
  if (getComputedStyle(panel).position !== "sticky") panel.scrollIntoView(); // it is below the list
});
// A new call must not take the place of the one that somebody is writing about.
panel.addEventListener("input", () => choose(shownId()));
