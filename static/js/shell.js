// The parts of base.html that move: the theme, the narrow window's menu, and htmx's failures.

import "./csrf.js";
import { pressed } from "./press.js";

const root = document.documentElement;
const system = matchMedia("(prefers-color-scheme: dark)");
const themeToggle = document.getElementById("theme-toggle");
const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);

function showTheme() {
  themeToggle.ariaPressed = isDark();
}

themeToggle.addEventListener("click", () => {
  root.dataset.theme = isDark() ? "light" : "dark";
  showTheme();
  try {
    localStorage.setItem("theme", root.dataset.theme);
  } catch {
    // Storage is blocked: the choice lasts for this page.
  }
});
system.addEventListener("change", showTheme);
showTheme();

const menuToggle = document.querySelector(".menu-toggle");
menuToggle.addEventListener("click", () => {
  menuToggle.ariaExpanded = menuToggle.ariaExpanded !== "true";
});

// In a low window the current entry can lie below the fold. `scrollIntoView` would also move the
// start of the tab order past the skip link.
const sidebar = document.querySelector(".sidebar");
const current = sidebar.querySelector("[aria-current]");
if (current?.offsetParent) {
  const edge = sidebar.querySelector(".account").getBoundingClientRect().top;
  sidebar.scrollTop += Math.max(0, current.getBoundingClientRect().bottom + current.offsetHeight - edge);
}

const banner = document.getElementById("request-banner");

function report(text) {
  banner.lastElementChild.textContent = text;
  banner.hidden = !text;
}

document.addEventListener("htmx:beforeRequest", () => report(""));
// A part that polls must not go on looking current.
function fail({ elt }, cause, remedy) {
  const polls = elt.matches("[hx-trigger^=every]");
  elt.toggleAttribute("data-stale", polls);
  report(`${cause} ${polls ? "What this page shows is out of date." : remedy}`);
}

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!detail.isError) detail.requestConfig.elt.removeAttribute("data-stale");
});
for (const name of ["htmx:sendError", "htmx:timeout"]) {
  document.addEventListener(name, ({ detail }) => fail(detail, "The centre does not answer.", "Try again."));
}
document.addEventListener("htmx:responseError", ({ detail }) => {
  const { status } = detail.xhr;
  if (status === 503) fail(detail, "The centre’s database is out of service.", "Try again in a moment.");
  else fail(detail, `The centre could not do that (HTTP ${status}).`, "Reload the page and try again.");
});
// A part that polls sits this turn out, so that a click in it is not lost.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (pressed() && event.detail.target.matches("[hx-trigger^=every]")) event.preventDefault();
});
// An ended session answers with the login page, which must not land inside this one.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname !== "/login/") return;
  event.preventDefault();
  // A live page stays, and says so.
  if (document.getElementById("link-state")) report("That was not done, because the login has ended.");
  else location.reload();
});
