// The centre's time, so that a desk whose own clock is wrong still shows true durations.

const clock = document.getElementById("clock");
const format = new Intl.DateTimeFormat("en-GB", { timeZone: clock.dataset.zone, timeStyle: "long" });
const dated = new Intl.DateTimeFormat("en-GB", { timeZone: clock.dataset.zone, dateStyle: "medium", timeStyle: "long" });
const two = (number) => String(number).padStart(2, "0");
const answered = performance.timeOrigin + performance.getEntriesByType("navigation")[0].responseStart;

export const loadedAt = Date.parse(clock.dataset.now);
export const now = () => Date.now() + loadedAt - answered;
export const moment = (at) => dated.format(at);

function span(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${two(minutes % 60)} min`;
  return minutes ? `${minutes} min ${two(seconds % 60)} s` : `${seconds} s`;
}

export function tick() {
  const at = now();
  clock.textContent = format.format(at);
  for (const running of document.querySelectorAll("[data-since]")) {
    running.textContent = span(Math.max(0, Math.floor((at - Date.parse(running.dataset.since)) / 1000)));
  }
}

tick();
setInterval(tick, 250);
