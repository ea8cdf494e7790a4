// One sector, area, cell or track being edited: its values, their undo history, and saving them.

import { api } from "../api.js";

const KINDS = {
  sector: { path: "sectors/", blank: { name: "", identity: null, geometry: null, cells: [] } },
  area: { path: "group-call-areas/", blank: { number: "", name: "", group_ids: ["299"], cells: [], originating_cells: [] } },
  track: { path: "tracks/", blank: { ref: "", name: "", speed: null, geometry: null } },
  cell: { path: "cells/", blank: { name: "", lat: null, lon: null, range: null, azimuth: null, bsc: null, sends_null_list: false } },
};

const canonical = (name, value) => JSON.stringify(name.endsWith("cells") ? value.toSorted() : value);

export class Edit {
  #past = [];
  #future = [];
  #typing = null;

  // Without an id, a new one. The record is read afresh, as the map's copy may be old.
  static async open(kind, id, changed) {
    return new Edit(kind, id ? await api(`${KINDS[kind].path}${id}/`) : KINDS[kind].blank, changed);
  }

  constructor(kind, record, changed) {
    Object.assign(this, { kind, record, changed, fields: Object.keys(KINDS[kind].blank) });
    // `sketch` holds the corners of an unfinished outline, and `tracks` those picked for a buffer.
    this.values = { ...this.#valuesOf(record), sketch: [], tracks: [] };
  }

  get id() { return this.record.id; }
  get canUndo() { return this.#past.length > 0; }
  get canRedo() { return this.#future.length > 0; }
  get dirty() { return this.values.sketch.length > 0 || this.#differences(this.values).length > 0; }
  get #path() { return KINDS[this.kind].path + (this.id ? `${this.id}/` : ""); }

  // Keystrokes in one field, named by `typing`, are one step of the history.
  change(values, typing = null) {
    if (!typing || typing !== this.#typing) this.#past.push(this.values);
    this.#typing = typing;
    this.#future = [];
    this.values = { ...this.values, ...values };
    this.changed();
  }

  undo() { this.#step(this.#past, this.#future); }
  redo() { this.#step(this.#future, this.#past); }

  async save() {
    const sent = this.values;
    const body = Object.fromEntries((this.id ? this.#differences(sent) : this.fields).map((name) => [name, sent[name]]));
    this.record = await api(this.#path, this.id ? "PATCH" : "POST", { ...body, version: this.record.version });
    this.#typing = null;
    if (this.values === sent) this.values = { ...sent, ...this.#valuesOf(this.record) };
  }

  // After a conflict: takes the stored record, and with `keepMine` puts the edited fields on top.
  async reload(keepMine) {
    const mine = keepMine ? this.#differences(this.values).map((name) => [name, this.values[name]]) : [];
    this.record = await api(this.#path);
    this.change({ ...this.#valuesOf(this.record), ...Object.fromEntries(mine) });
  }

  // After someone else deleted the record: the values become those of a new one.
  detach() { this.record = KINDS[this.kind].blank; }

  remove() { return api(`${this.#path}?version=${this.record.version}`, "DELETE"); }

  #valuesOf(record) { return Object.fromEntries(this.fields.map((name) => [name, record[name]])); }

  #differences(values) {
    return this.fields.filter((name) => canonical(name, values[name]) !== canonical(name, this.record[name]));
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.values);
    this.values = from.pop();
    this.#typing = null;
    this.changed();
  }
}
