// The cells that a group call area needs, so that a call from it keeps the warning distance.

import { api } from "../api.js";
import { count } from "../dom.js";
import { tell } from "./messages.js";

export async function suggestForArea(editor) {
  const { edit } = editor;
  const { cells, originating_cells: stated } = edit.values;
  if (!cells.length) return tell("Pick the cells whose calls go to this area first: suggestions come from them.", { level: "info" });
  const origins = stated.length ? stated : cells;
  const answer = await api("map/area-cells/", "POST", { originating_cells: origins });
  if (editor.edit !== edit) return;
  const missing = answer.cells.filter((label) => !edit.values.cells.includes(label));
  const ours = missing.filter((label) => !editor.view.plan.byLabel.get(label)?.network);
  const abroad = missing.filter((label) => !ours.includes(label) && !editor.view.plan.abroad(edit.id).some((cell) => cell.label === label));
  editor.suggested = ours;
  editor.render();
  if (abroad.length) tell(`It also needs ${count(abroad.length, "cell")} of another network, such as ${abroad[0]}. Add that side on the area's own page.`);
  else tell(ours.length ? "" : "No other cell serves track within a stopping distance of its callers.", { level: "info" });
}

// Without originating cells, calls from the new cells would need yet more. So the present ones become those.
export const withSuggested = ({ cells, originating_cells: stated }, offered) =>
  ({ cells: [...cells, ...offered], originating_cells: stated.length ? stated : cells });
