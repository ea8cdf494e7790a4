// The editor's state and its actions. Whatever changes the state ends with `render`.

import { api, Refusal } from "../api.js";
import { describe } from "../plan.js";
import { suggestForArea } from "./areas.js";
import { Edit } from "./edit.js";
import { showMargins } from "./margins.js";
import { ask, tell } from "./messages.js";
import { createPanel } from "./panel.js";
import { showTrack } from "./reports.js";
import { deleteTracks } from "./selection.js";
import { createSplitting } from "./splitting.js";
import { showWhoWouldStop } from "./stopping.js";
import { createTools, toggled } from "./tools.js";

const $ = (id) => document.getElementById(id);
const SHAPING = ["draw", "tracks"];
const REPORTING = ["margin", "several-tracks", "several-sectors", "split"]; // tools that end with their report

export class Editor {
  edit = null; // an Edit
  report = null; // shown while nothing is edited: {paint, style}
  suggested = []; // labels of cells
  tool = "select";
  saving = false;
  #outline = null; // the geometry that `suggested` belongs to
  #turn = 0; // counts what was opened, so that a slow answer does not replace a later one

  constructor(view, which, editable) {
    Object.assign(this, { view, which, editable, isDraft: which === "draft" });
    view.addLayer((pen) => !this.edit && this.report?.paint(pen));
    view.style.sector = (sector) => {
      if (!this.edit) return this.report?.style?.(sector);
      return { faint: this.edit.kind !== "cell", hidden: this.edit.kind === "sector" && this.edit.id === sector.id };
    };
    view.style.ownCells = (pen) => this.tool === "margin" && pen.zoom < 10;
    view.style.tip = (latlng) => {
      const stretch = this.report?.stretches && view.pickLine(latlng, this.report.stretches);
      return stretch && this.report.note(stretch);
    };
    this.splitting = createSplitting(this);
    this.tools = createTools(this);
    this.panel = createPanel(this);
  }

  render() {
    const { edit } = this;
    if (!this.allows(this.tool)) this.tool = "select";
    if (edit?.values.sketch.length) this.tool = "draw"; // undo can reopen a finished outline
    for (const button of document.querySelectorAll("button[data-tool]")) {
      button.ariaPressed = button.dataset.tool === this.tool;
      button.disabled = !this.allows(button.dataset.tool);
    }
    if (this.editable) {
      $("map-undo").disabled = !edit?.canUndo;
      $("map-redo").disabled = !edit?.canRedo;
      $("map-buffer").hidden = this.tool !== "tracks";
      const outline = edit?.kind === "sector" ? edit.values.geometry : null;
      if (outline !== this.#outline) this.#suggest(outline);
    }
    this.tools.render();
    this.panel.render();
    this.view.redraw();
  }

  allows(tool) {
    if (["select", "stop", "margin"].includes(tool)) return true;
    if (!this.editable) return false;
    return { reshape: Boolean(this.edit?.values.geometry), cells: Boolean(this.edit?.values.cells) }[tool] ?? true;
  }

  async choose(tool) {
    if (!this.allows(tool)) return;
    if (tool === "margin" && this.tool === "margin") return void this.close();
    if (REPORTING.includes(this.tool) || tool === "margin" || (tool === "stop" && this.edit)) {
      if (!(await this.close())) return;
    }
    if (SHAPING.includes(tool) && this.edit?.kind !== "sector" && !(await this.open({ kind: "sector" }))) return;
    if (tool !== "draw" && this.edit?.values.sketch.length) this.edit.change({ sketch: [] });
    this.tool = tool;
    this.render();
    const turn = this.#turn;
    if (tool === "margin") await this.attempt(() => showMargins(this, () => turn === this.#turn));
  }

  // After a change to several items: reads the plan again, opens `item` if any, and says what was done.
  async reload(done, item = null) {
    await this.view.showPlan(this.which);
    this.edit = null;
    await this.close();
    if (item) await this.open(item);
    tell(done, { level: "info" });
  }

  // Shows a refusal instead of throwing it. Returns whether the work was done.
  async attempt(work) {
    try {
      return (await work()) !== false;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const logIn = { "Log in in a new tab": () => void open(location.href) };
      tell(error.message, { choices: error.status === 401 ? logIn : {} });
      return false;
    }
  }

  // Closes what is open, but never over unsaved work. Returns whether it did.
  async close() {
    if (this.edit?.dirty) {
      const answer = await ask("Save your changes?", `This ${this.edit.kind} has changes that are not saved.`, ["Keep editing", "Discard", "Save"]);
      if (answer !== "Discard" && !(answer === "Save" && (await this.save()))) return false;
    }
    this.#turn++;
    this.edit = this.report = null;
    if (this.tool !== "stop") this.tool = "select";
    $("map-search").value = "";
    tell("");
    this.render();
    return true;
  }

  // An item without an id is a new one.
  async open(item, { fit = false } = {}) {
    if (this.edit?.dirty && !(await this.close())) return false;
    const turn = ++this.#turn;
    return this.attempt(async () => {
      const changed = () => this.render();
      const labelled = { ...item, cells: item.cells && this.view.plan.cellsOf(item).map((cell) => cell.label) };
      const edit = item.kind === "track" && !this.editable ? null
        : this.isDraft ? await Edit.open(item.kind, item.id, changed) : new Edit(item.kind, labelled, changed);
      if (turn !== this.#turn || this.edit?.dirty) return false;
      if (edit?.id && this.isDraft) this.view.plan.put(edit.kind, edit.record);
      if (fit) this.view.fit(this.view.plan.ground(item));
      [this.edit, this.report, this.suggested, this.#outline] = [edit, null, [], edit?.kind === "sector" ? edit.values.geometry : null];
      this.tool = item.kind === "area" ? "cells" : "select";
      $("map-search").value = "";
      $("map-search").blur();
      tell("");
      if (!edit) showTrack(this, item);
      this.render();
    });
  }

  toggleCell(label) {
    if (this.edit.kind === "area" && this.view.plan.byLabel.get(label)?.network) {
      return tell(`Cell ${label} is another network's. Edit that side on the area's own page.`);
    }
    const { cells, originating_cells: origins } = this.edit.values;
    this.edit.change({ cells: toggled(cells, label), ...(origins && { originating_cells: origins.filter((each) => each !== label) }) });
  }

  async suggestNow() {
    if (this.edit?.kind === "area") return this.attempt(() => suggestForArea(this));
    const { geometry, cells } = this.edit?.values ?? {};
    if (!geometry) return tell("Draw an outline first: suggestions come from it.", { level: "info" });
    if ((await this.#suggest(geometry)) && this.suggested.every((label) => cells.includes(label))) {
      tell("No other cell covers this outline.", { level: "info" });
    }
  }

  async save() {
    const { edit } = this;
    if (!edit?.dirty || this.saving) return false;
    this.tools.finishSketch();
    if (edit.values.sketch.length) return tell("An outline needs three corners. Add more, or press Escape to drop it.");
    if (!$("map-form").reportValidity()) return false;
    this.saving = true;
    const saved = await this.attempt(async () => {
      try {
        await edit.save();
      } catch (error) {
        if (!edit.id || ![404, 409].includes(error.status)) throw error;
        this.#explainConflict(edit, error);
        return false;
      }
      this.view.plan.put(edit.kind, edit.record);
      const [first, ...others] = edit.record.findings ?? []; // an area acts at once on the plan in force
      tell(first ? `Saved. ${first.message}${others.length ? ` The check has ${others.length} more.` : ""}` : "");
    }).finally(() => (this.saving = false));
    this.render();
    return saved;
  }

  async remove() {
    const { edit } = this;
    const table = this.view.plan[`${edit.kind}s`];
    if (edit.kind === "track") return deleteTracks(this, [edit.id], `“${describe(table.get(edit.id))}”`);
    const effect = edit.kind === "area" ? "It leaves the numbering plan at once." : "It leaves the draft. Published plans keep it.";
    if ((await ask(`Delete ${describe(table.get(edit.id))}?`, effect, ["Keep it", "Delete"])) !== "Delete") return;
    await this.attempt(async () => {
      await edit.remove();
      await this.view.showPlan(this.which);
      this.edit = null;
      await this.close();
    });
  }

  askWhoWouldStop(lat, lon) {
    const turn = ++this.#turn;
    return this.attempt(() => showWhoWouldStop(this, lat, lon, () => turn === this.#turn));
  }

  #explainConflict(edit, { status, message }) {
    const then = (step) => () => this.attempt(async () => {
      tell("");
      await step();
      if (edit.id) this.view.plan.put(edit.kind, edit.record);
      this.render();
    });
    const saveAfter = (step) => then(async () => {
      await step();
      await this.save();
    });
    if (status === 404) {
      const again = saveAfter(() => this.view.plan[`${edit.kind}s`].delete(edit.id) && edit.detach());
      return tell(`Someone deleted this ${edit.kind} while you were editing it.`, { choices: edit.kind === "cell" ? {} : { "Save it as new": again } });
    }
    const choices = { "Load their version": then(() => edit.reload(false)), "Save mine on top": saveAfter(() => edit.reload(true)) };
    tell(`${message} Your changes are still here.`, { choices });
  }

  #suggest(geometry) {
    [this.#outline, this.suggested] = [geometry, []];
    return geometry && this.attempt(async () => {
      const { cells } = await api("map/suggested-cells/", "POST", { geometry });
      if (geometry !== this.#outline) return false;
      this.suggested = cells;
      this.render();
    });
  }
}
