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

export const overlaps = (a, b) => a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];

// Where the outline crosses a horizontal line, from left to right.
function crossings({ parts }, y) {
  const found = [];
  for (const p of parts) {
    for (let i = 2; i < p.length; i += 2) {
      if (p[i - 1] > y === p[i + 1] > y) continue;
      found.push(p[i - 2] + ((y - p[i - 1]) / (p[i + 1] - p[i - 1])) * (p[i] - p[i - 2]));
    }
  }
  return found.sort((a, b) => a - b);
}

export const contains = (shape, x, y) =>
  overlaps(shape.box, [x, y, x, y]) && crossings(shape, y).filter((at) => at < x).length % 2 === 1;

// A point inside the shape and the window, for a label; null if there is none to be found.
export function inside(shape, window) {
  const [top, bottom] = [Math.max(shape.box[1], window[1]), Math.min(shape.box[3], window[3])];
  for (const share of [0.5, 0.35, 0.65, 0.2, 0.8, 0.05, 0.95]) {
    const y = top + (bottom - top) * share;
    const xs = crossings(shape, y);
    let [best, widest] = [null, 0];
    for (let i = 1; i < xs.length; i += 2) {
      const [left, right] = [Math.max(xs[i - 1], window[0]), Math.min(xs[i], window[2])];
      if (right - left > widest) [best, widest] = [[(left + right) / 2, y], right - left];
    }
    if (best) return best;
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
