// Follows the event table over the board's socket, and says so when the page may be stale.

import { released } from "./press.js";

const SILENT_AFTER = 5000; // ms; the centre sends a frame at least every other second
const SLOWEST_START = 40_000;
const WITHDRAWN = 4403;
const TROUBLES = {
  link: "The link to the centre is lost. This page may be out of date. Reconnecting…",
  unavailable: "The centre answers with an error. This page may be out of date. Reconnecting…",
  login: "The login has ended, or was withdrawn. This page is not updated.",
  role: "This login may no longer watch calls. This page is not updated.",
  database: "The centre cannot reach its database. This page may be out of date.",
  interpreter: "The interpreter is not running. New calls are not shown until it is back.",
  storing: "The centre’s database cannot store anything. This page shows what it held before.",
  fault: "The centre cannot update this page. It may be out of date.",
};
const REFUSALS = ["login", "role"];

const banner = document.getElementById("stale-banner");
const state = document.getElementById("link-state");
const title = document.title;
const troubles = {};
let patience = SILENT_AFTER; // for a socket's first frame
let cause = null; // why there is no socket; null while there is one
let boards = 1;

/** A random wait in ms before asking again, which grows with the pages that the process serves. */
export const turnInCrowd = () => Math.random() * boards * 30;

const wording = (trouble) => (trouble ? (TROUBLES[trouble] ?? TROUBLES.fault) : "");
const tell = (type, detail) => document.dispatchEvent(new CustomEvent(type, { detail }));

/** Sets or clears the trouble that one source reports. The banner shows the link's first. */
export function report(source, trouble) {
  troubles[source] = trouble;
  const worst = troubles.link || troubles.page;
  const needsLogin = REFUSALS.includes(worst);
  const words = banner.querySelector("span");
  // Writing the same text again would make a screen reader repeat it.
  if (words.textContent !== wording(worst)) words.textContent = wording(worst);
  banner.querySelector("a").hidden = !needsLogin;
  banner.hidden = !worst;
  const sound = "link" in troubles ? ["live", "Live"] : ["connecting", "Connecting"]; // only the socket can tell
  [state.dataset.state, state.textContent] = worst ? ["stale", "Not live"] : sound;
  document.title = worst ? `Not live · ${title}` : title;
  if (source === "link") tell("link", trouble ? { text: wording(trouble), needsLogin } : null);
}

/** A browser hides why a socket was refused, so a page is asked. */
async function findCause() {
  const options = { method: "HEAD", redirect: "manual", signal: AbortSignal.timeout(SILENT_AFTER) };
  const answer = await fetch(banner.dataset.probe, options).catch(() => null);
  if (cause === null) return; // connected meanwhile
  if (answer?.type === "opaqueredirect") cause = "login";
  else if (answer?.status === 403) cause = "role";
  else cause = answer?.status >= 500 ? "unavailable" : "link";
  report("link", cause);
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

  function reconnect(delay = 500 + Math.random() * 1000) {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    report("link", (cause ??= "link"));
    if (!heard) findCause();
    setTimeout(follow, delay, cursor, apply, controlAreas);
  }

  // The browser may hold a newer login than the one that was withdrawn.
  socket.onclose = ({ code }) => (code === WITHDRAWN ? reconnect(0) : reconnect());
  socket.onmessage = async ({ data }) => {
    heard = true;
    cause = null;
    patience = SILENT_AFTER;
    clearTimeout(watchdog);
    watchdog = setTimeout(reconnect, SILENT_AFTER);
    await released();
    if (!socket.onmessage) return; // given up meanwhile
    const frame = JSON.parse(data);
    boards = frame.boards ?? boards;
    if (frame.type === "status") return report("link", frame.trouble);
    if (frame.type === "alarms") return tell("alarms", frame.html);
    if (frame.type === "login") return tell("login", frame);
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
