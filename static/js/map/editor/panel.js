// The side panel. Its forms are in templates/plan/map_panel.html.

import { count, el, icon } from "../dom.js";
import { describe } from "../plan.js";
import { withSuggested } from "./areas.js";
import { list, row, search, section, sorted } from "./lists.js";
import { selectSeveral } from "./selection.js";
import { toggled } from "./tools.js";

const $ = (id) => document.getElementById(id);
const NEW = { sector: "New sector", area: "New group call area", track: "New track" };

function read(input) {
  if (input.type === "checkbox") return input.checked;
  if (input.type === "number" || input.type === "radio") return input.value === "" ? null : Number(input.value);
  return input.name === "group_ids" ? input.value.split(/[\s,]+/).filter(Boolean) : input.value;
}

function write(input, value) {
  if (input.type === "radio") input.checked = read(input) === value;
  else if (input.type === "checkbox") input.checked = value;
  else if (JSON.stringify(read(input)) !== JSON.stringify(value)) input.value = [value ?? ""].flat().join(" ");
}

export function createPanel(editor) {
  const { view } = editor;
  const form = $("map-form");
  const visit = (item) => editor.open(item, { fit: true });
  const link = (item) => row(item, visit);
  let [tab, drawn] = ["sectors", null];

  function cellRow(label) {
    const cell = view.plan.byLabel.get(label);
    const note = !cell ? "Not on the map" : cell.surveyed ? "Surveyed" : cell.shape ? "Estimated" : "No position";
    const title = `Remove cell ${label}`;
    const item = row(cell ?? { kind: "cell", label, name: "" }, () => cell && view.fit(view.plan.ground(cell)), note);
    const onclick = () => editor.toggleCell(label);
    const origins = editor.edit.values.originating_cells;
    if (origins && editor.editable) {
      const onchange = () => editor.edit.change({ originating_cells: toggled(origins, label) });
      const tick = el("input", { type: "checkbox", checked: origins.includes(label), ariaLabel: `Cell ${label} is an originating cell`, onchange });
      item.querySelector("small").replaceChildren(cell ? "" : note);
      item.append(el("label.tick.map-origin", { title: "The switch sends calls from this cell to this area" }, tick, "Originating"));
    }
    if (editor.editable) item.append(el("button.map-remove", { type: "button", title, ariaLabel: title, onclick }, icon("close")));
    return item;
  }

  function renderHoldings(edit) {
    const cell = view.plan.cells.get(edit.id);
    const sectors = view.plan.holding(view.plan.sectors, cell);
    const coverage = cell.surveyed ? "Its coverage is surveyed."
      : edit.values.lat === null ? "It has no position, so its coverage is unknown."
      : `Its coverage is only estimated from ${edit.values.range ? "its" : `an assumed ${view.plan.settings.default_range / 1000} km`} range.`;
    $("map-members").replaceChildren(
      el("p.help", {}, coverage),
      section("In sectors", sectors, link) || el("p.help", {}, "It is in no sector."),
      section("In group call areas", view.plan.holding(view.plan.areas, cell), link));
  }

  function renderMembers({ kind, id, values }) {
    const offered = editor.suggested.filter((label) => !values.cells.includes(label));
    const accept = () => editor.edit.change(kind === "area" ? withSuggested(values, offered) : { cells: [...values.cells, ...offered] });
    const why = kind === "area" ? `${offered.length > 1 ? "serve" : "serves"} track within a stopping distance` : "may cover the track here";
    const estimated = view.plan.cellsNamed(values.cells).some((cell) => cell.shape && !cell.surveyed);
    $("map-members").replaceChildren(
      offered.length ? el("div.map-offer", {},
        el("p", {}, `${count(offered.length, "more cell")} ${why}: ${offered.slice(0, 4).join(", ")}${offered.length > 4 ? "…" : "."}`),
        kind === "area" && !values.originating_cells.length && el("p", {}, "The cells that the area has now become its originating cells."),
        el("button.button.small", { type: "button", onclick: accept }, `Add ${count(offered.length, "suggested cell")}`)) : "",
      section("Cells", values.cells, cellRow) || el("p.help", {}, `This ${kind} has no cell yet.`),
      section("In other networks", kind === "area" && editor.isDraft ? view.plan.abroad(id) : [], link),
      estimated ? el("p.help", {}, "Dashed coverage is estimated from range.") : "");
  }

  function renderForm(edit) {
    for (const part of form.querySelectorAll("[data-kind]")) {
      part.hidden = part.dataset.kind !== edit.kind;
      part.disabled = part.hidden || !editor.editable;
    }
    for (const input of form.querySelectorAll(`[data-kind=${edit.kind}] [name]`)) write(input, edit.values[input.name]);
    const stored = view.plan[`${edit.kind}s`].get(edit.id);
    $("map-title").textContent = stored ? describe(stored) : NEW[edit.kind];
    $("map-area-link").href = `${$("map-area-link").dataset.list}${edit.id}/`;
    $("map-area-link").hidden = edit.kind !== "area" || !edit.id || !editor.isDraft;
    if (edit.kind === "cell") renderHoldings(edit);
    else if (edit.kind === "track") $("map-members").replaceChildren(el("p.help", {}, "Choose Reshape to move its points."));
    else renderMembers(edit);
    if (!editor.editable) return;
    $("map-state").textContent = edit.dirty ? "Unsaved changes" : edit.id ? "Saved" : "";
    $("map-state").classList.toggle("warning", edit.dirty);
    $("map-save").disabled = !edit.dirty || editor.saving;
    $("map-delete").hidden = !edit.id;
    for (const button of form.querySelectorAll("[data-stored]")) button.hidden = !edit.id;
    $("map-clear").hidden = !edit.values.geometry;
  }

  function renderList(query) {
    const items = query ? search(view.plan, query) : sorted(view.plan[tab]);
    const nothing = query ? `Nothing matches “${query}”.` : `There are no ${tab === "areas" ? "group call areas" : tab} yet.`;
    const tracks = editor.editable ? items.filter(({ kind }) => kind === "track").map(({ id }) => id) : [];
    const select = (label, ids) => el("button.button.small", { type: "button", onclick: () => selectSeveral(editor, "track", ids) }, label);
    const several = tracks.length > 1 && el("div.actions.map-several", {}, !query && select("Select on the map", []), select(`Select all ${count(tracks.length, "track")}`, tracks));
    $("map-items").replaceChildren(several || "", items.length ? list(items, link) : el("p.map-nothing", {}, nothing));
    $("map-tabs").hidden = Boolean(query);
    for (const button of $("map-tabs").children) {
      button.ariaPressed = button.value === tab;
      button.lastChild.textContent = view.plan[button.value].size.toLocaleString("en-GB");
    }
  }

  function render() {
    const query = $("map-search").value.trim();
    const shown = query ? "map-browse" : editor.edit ? "map-form" : editor.report ? "map-report" : "map-browse";
    for (const id of ["map-browse", "map-form", "map-report"]) $(id).hidden = id !== shown;
    if (editor.edit) renderForm(editor.edit);
    // Left alone if nothing changed, so that it keeps its focus and its scroll position.
    const wanted = shown === "map-browse" ? JSON.stringify([query, tab]) : null;
    if (wanted && wanted !== drawn) renderList(query);
    drawn = wanted;
  }

  form.addEventListener("input", ({ target }) => {
    if (target.name) editor.edit.change({ [target.name]: read(target) }, target.type === "radio" ? null : target.name);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    editor.save();
  });
  $("map-tabs").addEventListener("click", ({ target }) => {
    tab = target.closest("button")?.value ?? tab;
    render();
  });
  $("map-search").addEventListener("input", render);
  $("map-search").addEventListener("keydown", ({ key }) => {
    const first = $("map-search").value.trim() && $("map-items").querySelector("button");
    if (first && key === "Enter") first.click();
    if (first && key === "ArrowDown") first.focus();
  });
  return { render };
}
