// Shapes in Web Mercator, where the world is a unit square. A shape is {parts, box}: each part is
// a ring or a line of x, y, x, y…, and the box is [left, top, right, bottom].

const RADIANS = Math.PI / 180;
const EQUATOR = 40_075_017; // metres

export function project(lat, lon) {
  const sine = Math.sin(Math.max(-85, Math.min(85, lat)) * RADIANS);
  return [lon / 360 + 0.5, 0.5 - Math.atanh(sine) / (2 * Math.PI)];
}

export const unproject = (x, y) => [Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS, (x - 0.5) * 360];

export function shapeOfParts(parts) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const part of parts) {
    for (let i = 0; i < part.length; i += 2) {
      left = Math.min(left, part[i]);
      right = Math.max(right, part[i]);
      top = Math.min(top, part[i + 1]);
      bottom = Math.max(bottom, part[i + 1]);
    }
  }
  return { parts, box: [left, top, right, bottom] };
}

// The lists of positions in any GeoJSON geometry, not copied. A point is a list of one.
export function linesOf(geometry) {
  if (geometry.geometries) return geometry.geometries.flatMap(linesOf);
  if (geometry.type === "Point") return [[geometry.coordinates]];
  if (geometry.type === "MultiPoint") return geometry.coordinates.map((position) => [position]);
  if (geometry.type === "LineString") return [geometry.coordinates];
  return geometry.type === "MultiPolygon" ? geometry.coordinates.flat() : geometry.coordinates;
}

export const shapeOf = (geometry) =>
  shapeOfParts(linesOf(geometry).map((line) => line.flatMap(([lon, lat]) => project(lat, lon))));

// A disc, or a wedge of `width` degrees about an azimuth.
export function footprint({ lat, x, y, azimuth }, metres, width) {
  const reach = metres / (EQUATOR * Math.cos(lat * RADIANS));
  const [first, sweep] = azimuth === null ? [0, 360] : [azimuth - width / 2, width];
  const rim = [];
  for (let step = 0; step <= 48; step++) {
    const bearing = (first + (sweep * step) / 48) * RADIANS;
    rim.push(x + reach * Math.sin(bearing), y - reach * Math.cos(bearing));
  }
  return shapeOfParts([azimuth === null ? rim : [x, y, ...rim, x, y]]);
}

// The mean width of a long polygon: twice its area over its perimeter.
export function breadth(shape) {
  if (shape.breadth !== undefined) return shape.breadth;
  let [area, perimeter] = [0, 0];
  for (const p of shape.parts) {
    for (let i = 2; i < p.length; i += 2) {
      area += (p[i] - p[i - 2]) * (p[i + 1] + p[i - 1] - 2 * p[1]);
      perimeter += Math.hypot(p[i] - p[i - 2], p[i + 1] - p[i - 1]);
    }
  }
  return (shape.breadth = Math.abs(area) / perimeter || 0);
}

export function metresAlong({ parts, box }) {
  let length = 0;
  for (const p of parts) {
    for (let i = 2; i < p.length; i += 2) length += Math.hypot(p[i] - p[i - 2], p[i + 1] - p[i - 1]);
  }
  return length * EQUATOR * Math.cos(unproject(0, (box[1] + box[3]) / 2)[0] * RADIANS);
}

export const overlaps = (a, b) => a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];

// Where the outline crosses the line on which x (axis 0) or y (axis 1) is `at`, in order.
function crossings({ parts }, axis, at) {
  const found = [];
  for (const p of parts) {
    for (let i = 2; i < p.length; i += 2) {
      const [from, to] = [p[i - 2 + axis], p[i + axis]];
      if (from > at !== to > at) found.push(p[i - 1 - axis] + ((at - from) / (to - from)) * (p[i + 1 - axis] - p[i - 1 - axis]));
    }
  }
  return found.sort((a, b) => a - b);
}

export const contains = (shape, x, y) =>
  overlaps(shape.box, [x, y, x, y]) && crossings(shape, 1, y).filter((at) => at < x).length % 2 === 1;

// A point inside the shape and the window, about halfway along; null if none is found.
export function inside(shape, window) {
  const box = shape.box.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, window[i]));
  const axis = box[2] - box[0] > box[3] - box[1] ? 0 : 1;
  for (const share of [0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95]) {
    const at = box[axis] + (box[axis + 2] - box[axis]) * share;
    const cuts = crossings(shape, axis, at);
    let [best, widest] = [null, 0];
    for (let i = 1; i < cuts.length; i += 2) {
      const [low, high] = [Math.max(cuts[i - 1], box[1 - axis]), Math.min(cuts[i], box[3 - axis])];
      if (high - low > widest) [best, widest] = [(low + high) / 2, high - low];
    }
    if (best !== null) return axis ? [best, at] : [at, best];
  }
  return null;
}

// The nearest point of the outline, as {distance, x, y}.
export function nearest({ parts }, x, y) {
  let best = { distance: Infinity };
  for (const p of parts) {
    for (let i = 2; i < p.length; i += 2) {
      const [dx, dy] = [p[i] - p[i - 2], p[i + 1] - p[i - 1]];
      const along = ((x - p[i - 2]) * dx + (y - p[i - 1]) * dy) / (dx * dx + dy * dy) || 0;
      const share = Math.max(0, Math.min(1, along));
      const [atX, atY] = [p[i - 2] + share * dx, p[i - 1] + share * dy];
      const distance = Math.hypot(atX - x, atY - y);
      if (distance < best.distance) best = { distance, x: atX, y: atY };
    }
  }
  return best;
}
