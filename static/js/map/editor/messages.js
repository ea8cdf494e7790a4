// What the editor has to say or ask.

import { el, icon } from "../dom.js";

// `choices` maps a button's label to its action. Without a text, the notice goes away.
export function tell(text, { level = "warning", choices = {} } = {}) {
  const buttons = Object.entries(choices).map(([label, onclick]) => el("button.button.small", { type: "button", onclick }, label));
  const notice = el(`div.notice.${level}`, {}, icon(level), el("span", {}, text, buttons.length && el("div.actions", {}, buttons)));
  document.getElementById("map-notice").replaceChildren(text ? notice : "");
}

// Resolves to the label of the button pressed; the last one is the main action.
export function ask(title, text, labels) {
  const buttons = labels.map((value) => el(value === labels.at(-1) ? "button.button.primary" : "button.button", { value }, value));
  const form = el("form.stack", { method: "dialog" }, el("h2", {}, title), el("p", {}, text), el("div.actions", {}, buttons));
  const dialog = document.body.appendChild(el("dialog.card.map-dialog", { ariaLabel: title }, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue);
    };
  });
}
