// Renews the login when the centre says that it is due, and warns before it ends.

import { csrfHeader } from "../csrf.js";
import { alert } from "./alerts.js";
import { moment, now } from "./clock.js";

const PATIENCE = 15_000; // ms
const SLOWEST_RETRY = 60_000;
const ending = document.getElementById("login-ending");
const changed = document.getElementById("login-changed");
let login = null; // the latest frame; null while the socket is refused
let renewing = false;
let failed = false;

function show() {
  const warn = Boolean(login?.warn && (failed || !login.renew));
  if (warn) {
    const text = `This board’s login ${failed ? "could not be renewed, and " : ""}ends on ${moment(Date.parse(login.ends))}. It then shows no new calls.`;
    const words = ending.querySelector("span");
    if (words.textContent !== text) words.textContent = text;
    if (ending.hidden) alert("call", "login-ending", "Log in again", text);
  }
  ending.hidden = !warn;
}

// It goes on until an answer has brought the cookie, even if the centre holds the renewal as done.
async function renew() {
  renewing = true;
  const options = { method: "POST", headers: csrfHeader(), redirect: "manual", signal: AbortSignal.timeout(PATIENCE) };
  const answer = await fetch(ending.dataset.renew, options).catch(() => null);
  failed = !answer?.ok && login !== null;
  renewing = failed;
  show();
  if (!failed) return;
  const left = Date.parse(login.ends) - now();
  setTimeout(renew, Math.max(1000, Math.min(SLOWEST_RETRY, left / 5)) * (0.5 + Math.random() / 2));
}

document.addEventListener("login", ({ detail }) => {
  login = detail;
  if (login.renew && !renewing) renew();
  show();
  changed.querySelector("b").textContent = login.user;
  changed.hidden = login.user === changed.dataset.user;
});
document.addEventListener("link", ({ detail }) => {
  if (!detail?.needsLogin) return;
  login = null;
  show();
});
