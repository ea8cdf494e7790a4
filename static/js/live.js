// Follows the event table over the board's socket, and says so when the page may be stale.

import { released } from "./press.js";

const SILENT_AFTER = 5000; // ms; the centre sends its status every second
const SLOWEST_START = 40_000;
const WITHDRAWN = 4403;
const TROUBLES = {
  link: "The link to the centre is lost. This page may be out of date. Reconnecting…",
  database: "The centre cannot reach its database. This page may be out of date.",
  interpreter: "The interpreter is not running. New confirmations are stored, but not shown yet.",
  fault: "The centre cannot update this page. It may be out of date.",
};

const banner = document.getElementById("stale-banner");
const state = document.getElementById("link-state");
const title = document.title;
const troubles = {};
let patience = SILENT_AFTER; // for a socket's first frame

/** Sets or clears the trouble that one source reports. The banner shows the link's first. */
export function report(source, trouble) {
  troubles[source] = trouble;
  const worst = troubles.link || troubles.page;
  const text = worst ? (TROUBLES[worst] ?? TROUBLES.fault) : "";
  // Writing the same text again would make a screen reader repeat it.
  if (banner.lastElementChild.textContent !== text) banner.lastElementChild.textContent = text;
  banner.hidden = !worst;
  const sound = "link" in troubles ? ["live", "Live"] : ["connecting", "Connecting"]; // only the socket can tell
  [state.dataset.state, state.textContent] = worst ? ["stale", "Not live"] : sound;
  document.title = worst ? `Not live · ${title}` : title;
}

/** A browser hides why a socket was refused, so a page tells whether the session has ended. */
async function leaveIfLoggedOut() {
  const options = { method: "HEAD", redirect: "manual", signal: AbortSignal.timeout(SILENT_AFTER) };
  const answer = await fetch("/calls/", options).catch(() => null);
  if (answer?.type === "opaqueredirect" || answer?.status === 403) location.reload();
}

/** Calls `apply` with each update after `cursor`, in order and with none left out. */
export function follow(cursor, apply, controlAreas = "") {
  const scheme = location.protocol === "https:" ? "wss" : "ws";
  const socket = new WebSocket(`${scheme}://${location.host}/ws/board/?cursor=${cursor}&control-areas=${controlAreas}`);
  let watchdog = setTimeout(() => {
    // A busy centre may need longer, and would never be heard if each try were cut as short.
    patience = Math.min(2 * patience, SLOWEST_START);
    reconnect();
  }, patience);
  let heard = false;

  function reconnect() {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    report("link", "link");
    if (!heard) leaveIfLoggedOut();
    setTimeout(follow, 500 + Math.random() * 1000, cursor, apply, controlAreas);
  }

  socket.onclose = ({ code }) => (code === WITHDRAWN ? location.reload() : reconnect());
  socket.onmessage = async ({ data }) => {
    heard = true;
    patience = SILENT_AFTER;
    clearTimeout(watchdog);
    watchdog = setTimeout(reconnect, SILENT_AFTER);
    await released();
    if (!socket.onmessage) return; // given up meanwhile
    const frame = JSON.parse(data);
    if (frame.type === "status") return report("link", frame.trouble);
    if (frame.type === "alarms") return document.dispatchEvent(new CustomEvent("alarms", { detail: frame.html }));
    if (frame.type !== "calls") return;
    if (frame.after !== cursor && !frame.reset) return reconnect();
    try {
      apply(frame);
      cursor = frame.cursor;
    } catch (error) {
      reconnect();
      throw error;
    }
  };
}
