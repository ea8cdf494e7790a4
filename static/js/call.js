// Fetches the call page again when its call changes, and keeps what the reader has opened.

import { follow, report } from "./live.js";
import { released } from "./press.js";
import { showReplay } from "./replay/replay.js";

const REST = 1000; // ms between two fetches, however fast confirmations arrive
const PATIENCE = 8000;
const WHILE_RUNNING = 10_000; // trains move, and no event says so
const call = document.getElementById("call");
let wanted = false;
let busy = false;

function adopt(page) {
  const fresh = page.getElementById("call");
  const focused = document.activeElement.id;
  for (const { id } of call.querySelectorAll("details[open]")) {
    page.getElementById(id)?.setAttribute("open", "");
  }
  for (const kept of call.querySelectorAll("[data-keep]")) {
    page.getElementById(kept.id)?.replaceWith(kept);
  }
  call.dataset.id = fresh.dataset.id;
  call.toggleAttribute("data-running", "running" in fresh.dataset);
  call.replaceChildren(...fresh.children);
  document.querySelector("h1").replaceWith(page.querySelector("h1"));
  htmx.process(call);
  document.getElementById(focused)?.focus({ preventScroll: true });
  showReplay();
}

async function refresh() {
  wanted = true;
  if (busy) return;
  busy = true;
  while (wanted) {
    wanted = false;
    try {
      const answer = await fetch(location.href, { signal: AbortSignal.timeout(PATIENCE) });
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      await released();
      adopt(page);
      if (answer.redirected) {
        // Merged into another call, whose changes we were not following until now.
        history.replaceState(null, "", answer.url);
        wanted = true;
      }
      report("page", null);
    } catch {
      report("page", "fault");
      wanted = true;
    }
    await new Promise((resume) => setTimeout(resume, REST));
  }
  busy = false;
}

showReplay();
setInterval(() => "running" in call.dataset && refresh(), WHILE_RUNNING);
follow(Number(call.dataset.cursor), (update) => {
  if (update.reset || update.changed.includes(Number(call.dataset.id))) refresh();
});
