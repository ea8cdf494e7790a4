// What a layer paints with. Places are {x, y} of geometry.js; sizes are pixels; a colour is the
// name of a token, such as "accent", "emergency" or "identity-3".

import { overlaps } from "./geometry.js";

const SLOT = 5; // pixels; labels claim squares of this size

export class Pen {
  #taken = new Set();

  constructor(context, corner, size, leaflet, theme) {
    Object.assign(this, { context, corner, theme, zoom: leaflet.getZoom() });
    this.scale = 256 * 2 ** this.zoom;
    const box = (min, max) => [min.x, min.y, max.x, max.y].map((pixels) => pixels / this.scale);
    const { min, max } = leaflet.getPixelBounds();
    this.box = box(corner, corner.add(size));
    this.window = box(min, max);
    context.lineJoin = context.lineCap = "round";
    context.textBaseline = "middle";
  }

  sees = (shape) => Boolean(shape) && overlaps(shape.box, this.box);
  pixel = ({ x, y }) => [x * this.scale - this.corner.x, y * this.scale - this.corner.y];

  // Options: fill and its `opacity`, stroke and its `width`, `strokeOpacity` and `dash`. With
  // `merge`, overlapping shapes are filled as one.
  shapes(shapes, { merge, ...style }) {
    const { context, scale, corner } = this;
    for (const group of merge ? [shapes] : shapes.map((shape) => [shape])) {
      const seen = group.filter(this.sees);
      if (!seen.length) continue;
      context.beginPath();
      for (const part of seen.flatMap((shape) => shape.parts)) {
        let [lastX, lastY] = [part[0] * scale - corner.x, part[1] * scale - corner.y];
        context.moveTo(lastX, lastY);
        for (let i = 2; i < part.length; i += 2) {
          const x = part[i] * scale - corner.x;
          const y = part[i + 1] * scale - corner.y;
          if (i + 2 < part.length && Math.abs(x - lastX) + Math.abs(y - lastY) < 2) continue;
          context.lineTo((lastX = x), (lastY = y));
        }
      }
      this.#finish(style, merge ? "nonzero" : "evenodd");
    }
  }

  dots(places, radius, style) {
    for (const place of places) {
      const [x, y] = this.pixel(place);
      this.context.beginPath();
      if (radius < 2) this.context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else this.context.arc(x, y, radius, 0, 2 * Math.PI);
      this.#finish(style);
    }
  }

  // A rounded tile that holds a character or two. It steps aside for others, but always shows.
  badge(place, text, colour, size = 18) {
    const [homeX, homeY] = this.pixel(place);
    const steps = [[0, 0], [0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, 1], [1, 1], [-1, -1]];
    const spots = steps.map(([dx, dy]) => [homeX + dx * (size + 6), homeY + dy * (size + 6)]);
    const [x, y] = spots.find(([left, top]) => this.claim(left - size / 2, top - size / 2, size, size)) ?? spots[0];
    this.context.beginPath();
    // The line starts a tile's edge away, or it would strike through the digit that took its place.
    this.context.moveTo(homeX + (x - homeX) * 0.4, homeY + (y - homeY) * 0.4);
    this.context.lineTo(x, y);
    this.#finish({ stroke: colour, width: 1.5 });
    this.context.beginPath();
    this.context.roundRect(x - size / 2, y - size / 2, size, size, size / 3.2);
    this.#finish({ fill: colour, stroke: "map-ground", width: 1.5 });
    Object.assign(this.context, { font: `700 ${size * 0.64}px ${this.theme.font}`, textAlign: "center" });
    this.context.fillStyle = this.theme.colour("on-accent");
    this.context.fillText(text, x, y + 0.5);
    return { x: (x + this.corner.x) / this.scale, y: (y + this.corner.y) / this.scale };
  }

  // Text beside a place, left out if there is no room for it.
  label(place, text, { colour = "text", size = 11, weight = 500, gap = 9 } = {}) {
    const [x, y] = this.pixel(place);
    const { context } = this;
    const short = text.length > 32 ? `${text.slice(0, 31)}…` : text;
    Object.assign(context, { font: `${weight} ${size}px ${this.theme.font}`, textAlign: "left", lineWidth: 3.5 });
    const { width } = context.measureText(short);
    const [right, left, centred, rise] = [x + gap, x - gap - width, x - width / 2, gap + size * 0.7];
    const spots = [[right, y], [left, y], ...[centred, x, x - width].flatMap((at) => [[at, y - rise], [at, y + rise]])];
    const spot = spots.find(([at, middle]) => this.claim(at + 3, middle - size / 3, width - 6, size / 1.5));
    if (!spot) return;
    context.strokeStyle = this.theme.colour("map-ground");
    context.fillStyle = this.theme.colour(colour);
    context.strokeText(short, ...spot);
    context.fillText(short, ...spot);
  }

  // Keeps later labels off these lines.
  keepClear(shapes) {
    const [width, height] = [this.box[2] - this.box[0], this.box[3] - this.box[1]].map((side) => side * this.scale);
    for (const part of shapes.flatMap((shape) => shape.parts)) {
      for (let i = 2; i < part.length; i += 2) {
        const [[x, y], [toX, toY]] = [i - 2, i].map((at) => this.pixel({ x: part[at], y: part[at + 1] }));
        if (!overlaps([Math.min(x, toX), Math.min(y, toY), Math.max(x, toX), Math.max(y, toY)], [0, 0, width, height])) continue;
        const steps = Math.min(1000, Math.ceil(Math.hypot(toX - x, toY - y) / SLOT));
        for (let step = 0; step < steps; step++) this.claim(x + ((toX - x) * step) / steps, y + ((toY - y) * step) / steps, 1, 1);
      }
    }
  }

  // Takes a rectangle of pixels for a label, if it is free.
  claim(left, top, width, height) {
    const slots = [];
    for (let column = Math.floor(left / SLOT); column * SLOT < left + width; column++) {
      for (let row = Math.floor(top / SLOT); row * SLOT < top + height; row++) slots.push(column * 4096 + row);
    }
    if (slots.some((slot) => this.#taken.has(slot))) return false;
    for (const slot of slots) this.#taken.add(slot);
    return true;
  }

  #finish({ fill, opacity = 1, stroke, strokeOpacity = 1, width = 1, dash }, rule) {
    const { context, theme } = this;
    if (fill) {
      context.globalAlpha = opacity;
      context.fillStyle = theme.colour(fill);
      context.fill(rule);
    }
    if (stroke) {
      context.globalAlpha = strokeOpacity;
      context.strokeStyle = theme.colour(stroke);
      context.lineWidth = width;
      if (dash) context.setLineDash(dash);
      context.stroke();
      if (dash) context.setLineDash([]);
    }
    context.globalAlpha = 1;
  }
}

// A canvas cannot read `light-dark()`, so an element of the page resolves each token.
export function watchTheme(element, changed) {
  const probe = element.appendChild(Object.assign(document.createElement("span"), { hidden: true }));
  const known = new Map();
  const forget = () => {
    known.clear();
    changed();
  };
  new MutationObserver(forget).observe(document.documentElement, { attributeFilter: ["data-theme"] });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", forget);
  return {
    font: getComputedStyle(document.body).fontFamily,
    colour(name) {
      if (!known.has(name)) {
        probe.style.color = `var(--${name})`;
        known.set(name, getComputedStyle(probe).color);
      }
      return known.get(name);
    },
  };
}
