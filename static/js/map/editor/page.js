// The page /sectors/: starts the editor, and connects its buttons and keys.

import { createMap } from "../map.js";
import { Editor } from "./editor.js";
import { tell } from "./messages.js";
import { followLink } from "./reports.js";
import { selectSeveral } from "./selection.js";

const $ = (id) => document.getElementById(id);

function connect(editor) {
  const search = $("map-search");
  const create = async (kind, tool) => {
    if (!(await editor.open({ kind }))) return;
    await editor.choose(tool);
    if (kind === "area") $("map-form").elements.number.focus();
  };
  const actions = {
    close: () => editor.close(),
    undo: () => editor.edit?.undo(),
    redo: () => editor.edit?.redo(),
    remove: () => editor.remove(),
    suggest: () => editor.suggestNow(),
    clear: () => editor.edit.change({ geometry: null, tracks: [] }),
    several: () => selectSeveral(editor, editor.edit?.kind ?? "track"),
    split: () => editor.splitting.start(),
    sector: () => create("sector", "draw"),
    area: () => create("area", "cells"),
  };
  document.addEventListener("click", ({ target }) => {
    const { tool, action } = target.closest("button")?.dataset ?? {};
    if (tool) editor.choose(tool);
    actions[action]?.();
    for (const menu of document.querySelectorAll(".map-menu[open]")) menu.open = menu.contains(target);
  });
  $("buffer-metres")?.addEventListener("change", ({ target }) => {
    if (target.reportValidity() && editor.edit.values.tracks.length) editor.tools.buffer();
  });

  function escape(typing) {
    if (search.value) search.value = "";
    else if (typing) document.activeElement.blur();
    else if (editor.tool !== "select") editor.choose("select");
    else editor.close();
    editor.render();
  }

  function actionOf({ key, ctrlKey, metaKey, shiftKey, altKey, target }) {
    const typing = target.matches("input:not([type=radio], [type=checkbox])");
    const letter = key?.toLowerCase();
    if (altKey || document.querySelector("dialog[open], :popover-open")) return null;
    if (ctrlKey || metaKey) {
      if (target === search || !editor.editable) return null;
      return { s: () => editor.save(), z: shiftKey ? actions.redo : actions.undo, y: actions.redo }[letter];
    }
    if (key === "Escape") return () => escape(typing);
    if (typing) return null;
    if (editor.edit?.values.sketch.length && ["Enter", "Backspace"].includes(key)) {
      return key === "Enter" ? editor.tools.finishSketch : actions.undo;
    }
    if (/^[0-9]$/.test(key) && editor.editable && editor.edit?.kind === "sector") {
      return () => editor.edit.change({ identity: Number(key) || null });
    }
    if (key === "/") return () => search.focus();
    const button = [...document.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === letter);
    return button && (() => button.click());
  }

  // In the capture phase, because Leaflet would take the key 6 for zooming out.
  document.addEventListener("keydown", (event) => {
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }, true);
  addEventListener("beforeunload", (event) => editor.edit?.dirty && event.preventDefault());
}

const link = JSON.parse($("map-link").textContent);
try {
  const editor = new Editor(await createMap($("map"), { plan: link.plan }), link.plan, link.editable);
  connect(editor);
  editor.render();
  await editor.attempt(() => followLink(editor, link));
} catch (error) {
  tell(`The map could not be loaded. ${error.message}`, { choices: { Reload: () => location.reload() } });
  if (error.status === undefined) throw error;
} finally {
  $("map-loading").remove();
}
