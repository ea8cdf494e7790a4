// Where a train was, and what it was doing, at a second of the call.

const FRESH = 60; // seconds that a position stands for the time around it
const UNBROKEN = 120; // the longest gap between two positions that is not a silence

export const STATES = {
  in: { mark: "✓", colour: "accent", words: "in the call" },
  missing: { mark: "!", colour: "warning", words: "no confirmation" },
  left: { mark: "×", colour: "warning", words: "left early" },
  wrong: { mark: "≠", colour: "warning", words: "should have joined" },
  out: { mark: "–", colour: "muted", words: "stayed out" },
  unknown: { mark: "?", colour: "muted", words: "unknown" },
  idle: { mark: "○", colour: "muted", words: "not in the call" },
};

export function stateAt(train, second, length) {
  if (train.in_call.some(([from, to]) => from <= second && second <= to)) return STATES.in;
  if (second < 0 || second > length) return STATES.idle;
  if (train.verdict === "no_confirmation") return STATES.missing;
  if (train.verdict === "left_early" && second > train.in_call[0][1]) return STATES.left;
  if (train.declined !== null && second >= train.declined && train.in_call.every(([from]) => second < from)) {
    return train.warning && !train.in_call.length ? STATES.wrong : STATES.out;
  }
  return train.verdict === "unknown" && train.declined === null ? STATES.unknown : STATES.idle;
}

// `rough` when only its cell is known, or no position is near that time.
export function placeAt({ path }, second) {
  const next = path.findIndex(([at]) => at > second);
  const [before, after] = next < 0 ? [path.at(-1)] : [path[next - 1], path[next]];
  if (before && after && after[0] - before[0] <= UNBROKEN) {
    const share = (second - before[0]) / (after[0] - before[0]);
    const [lat, lon] = [1, 2].map((n) => before[n] + share * (after[n] - before[n]));
    return { lat, lon, rough: before[3] || after[3] };
  }
  const [at, lat, lon, mast] = before ?? after;
  return { lat, lon, rough: mast || Math.abs(second - at) > FRESH };
}
