// The alarms above the board.

import { alert } from "./alerts.js";
import { loadedAt } from "./clock.js";
import { parse } from "./parse.js";

const IN_FLIGHT = 10_000; // ms between the raising of an alarm and its commit, at most
const list = document.getElementById("alarms");
const raisedIn = (notice) => notice.dataset.raised?.match(/\S+/g) ?? []; // each is "id@seconds"
const heard = new Set([...list.children].flatMap(raisedIn));

// An old alarm that moves up as others are acknowledged is not news.
function isNews(notice) {
  if (!notice.dataset.raised) return Boolean(notice.id) && !document.getElementById(notice.id);
  return raisedIn(notice).some((key) => !heard.has(key) && key.split("@")[1] * 1000 > loadedAt - IN_FLIGHT);
}

// An alarm that stands is left in place, or a screen reader would announce it again.
document.addEventListener("alarms", ({ detail: html }) => {
  const fresh = [...parse(`<div>${html}</div>`).children];
  const news = fresh.filter(isNews);
  const focused = list.contains(document.activeElement);
  for (const key of fresh.flatMap(raisedIn)) heard.add(key);
  for (const shown of [...list.children]) if (!fresh.some((alarm) => alarm.isEqualNode(shown))) shown.remove();
  fresh.forEach((alarm, place) => {
    if (!alarm.isEqualNode(list.children[place])) list.insertBefore(alarm, list.children[place] ?? null);
  });
  while (list.children.length > fresh.length) list.lastElementChild.remove();
  // To a link, never to a button: a repeated key must not acknowledge what nobody has read.
  if (focused && !list.contains(document.activeElement)) (list.querySelector("a") ?? document.getElementById("main")).focus();
  for (const one of news) alert("alarm", one.id + (one.dataset.raised ?? ""), "Alarm", one.querySelector("span").textContent);
});

list.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button) htmx.ajax("POST", list.dataset.acknowledge, { source: button, values: { alarms: button.value }, swap: "none" });
});
