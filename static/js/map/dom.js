// Builds elements. Text is always set as text, never as markup.

export function el(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  element.append(...children.flat().filter(Boolean));
  return element;
}

export function icon(name) {
  const make = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const svg = make("svg");
  svg.classList.add("icon");
  svg.ariaHidden = true;
  svg.appendChild(make("use")).setAttribute("href", `#icon-${name}`);
  return svg;
}

export const digit = (identity) =>
  el(`span.digit.identity-${identity ?? "none"}`, { title: identity ? `Identity ${identity}` : "No identity yet" }, String(identity ?? "?"));

export const count = (number, noun) => `${number.toLocaleString("en-GB")} ${noun}${number === 1 ? "" : "s"}`;
