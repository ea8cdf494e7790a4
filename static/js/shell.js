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
document.addEventListener("htmx:sendError", () => report("The centre does not answer. Try again."));
document.addEventListener("htmx:responseError", ({ detail }) => {
  report(`The centre could not do that (HTTP ${detail.xhr.status}). Reload the page and try again.`);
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
