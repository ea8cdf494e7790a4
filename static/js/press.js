// A browser drops a click if its target is replaced or moved between the press and the release.
// So whatever arrives by itself waits for the release.

const CONTROLS = "a, button, summary, label, tr";
const LONGEST = 1000; // ms; a button that is held down must not keep news away
const TAP = 50; // ms; a finger's click comes a little after its release
let over = null;
let end, timer;

function endIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    end?.();
    over = null;
  }, delay);
}

addEventListener("pointerdown", ({ target }) => {
  if (!target.closest(CONTROLS)) return;
  over ??= new Promise((resolve) => (end = resolve));
  endIn(LONGEST);
}, true);
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => endIn(TAP), true);

export const pressed = () => over !== null;

/** Await it just before changing the page. Those who wait go on in the order in which they came. */
export const released = () => over;
