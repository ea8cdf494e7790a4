// Says across the screen, and with a sound, that the board would not show a new call.

import { alert, play } from "./alerts.js";
import { moment, now } from "./clock.js";

const GRACE = 3000; // ms; a socket that reconnects at once has missed nothing
const REPEAT = 10_000;
const SILENCED_FOR = 300_000; // never for good: the next person must not inherit a dead board
const curtain = document.getElementById("not-watching");
let trouble = null;
let timer = null;

function sound() {
  play("stopped");
  timer = setTimeout(sound, REPEAT);
}

function raise() {
  curtain.hidden = false;
  alert("stopped", "not-watching", "The board is not watching", trouble.text);
  timer = setTimeout(sound, REPEAT);
}

document.addEventListener("link", ({ detail }) => {
  const before = trouble;
  trouble = detail;
  if (!trouble) {
    clearTimeout(timer);
    curtain.hidden = true;
    return;
  }
  document.getElementById("not-watching-why").textContent = trouble.text;
  curtain.querySelector("a").hidden = !trouble.needsLogin;
  if (before) return;
  document.getElementById("not-watching-since").textContent = moment(now());
  timer = setTimeout(raise, GRACE);
});

curtain.querySelector("button").addEventListener("click", () => {
  clearTimeout(timer);
  curtain.hidden = true;
  timer = setTimeout(raise, SILENCED_FOR);
});

// Chromium does not freeze a hidden tab that holds a lock.
navigator.locks?.request("board", { mode: "shared" }, () => new Promise(() => {}));
