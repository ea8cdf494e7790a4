// Reads the page again every second, and replaces those `data-live` parts that have changed.

import { released } from "../press.js";

const EVERY = 1000; // ms
const PATIENCE = 5000;
const banner = document.getElementById("stale-banner");

async function refresh() {
  const options = { headers: { "X-Live": "1" }, redirect: "manual", signal: AbortSignal.timeout(PATIENCE) };
  const answer = await fetch(location.href, options);
  if (answer.type === "opaqueredirect" || answer.status === 403) return location.reload();
  if (!answer.ok) throw new Error(`HTTP ${answer.status}`);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  await released();
  const focused = document.activeElement.id;
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (!fresh) return location.reload();
    if (fresh.innerHTML === part.innerHTML) continue;
    part.replaceChildren(...fresh.childNodes);
    part.dispatchEvent(new Event("refreshed"));
  }
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

async function keepUp() {
  if (!document.hidden) banner.hidden = await refresh().then(() => true, () => false);
  setTimeout(keepUp, EVERY);
}

setTimeout(keepUp, EVERY);
