// The job as it is typed. A change makes a new form and leaves the old one whole, which is what Undo returns to.

import { keep, recall } from "../storage.js";

export const FIELDS = ["id", "length", "width", "quantity", "rotate", "material"];
export const BLANK_ROW = Object.fromEntries(FIELDS.map((field) => [field, ""]));
export const BLANK_STOCK = { kind: "sheets", length: "", width: "", price: "", material: "" };
export const BLANK_FORM = {
  format: 1,
  name: "",
  pieces: [],
  stocks: [BLANK_STOCK],
  unit: "mm",
  spacing: "",
  margin: "",
  rotate: false,
  guillotine: true,
  decimal: null,
  material: "",
  all_as_one: false,
};
const MOST_UNDONE = 100;
const KEEP_DELAY_MS = 150;

export let form = { ...BLANK_FORM, ...recall("form") };
const history = [];
const listeners = [];
let lastPlace = null;
let keeping = null;

export const isBlank = (row) => FIELDS.every((field) => !row[field]);
export const canUndo = () => history.length > 0;
export const onChange = (listener) => listeners.push(listener);

// Changes that follow each other in one `place` are undone together.
export function change(fields, place = null) {
  if (!place || place !== lastPlace) history.push(form);
  if (history.length > MOST_UNDONE) history.shift();
  const changed = { ...form, ...fields };
  const end = changed.pieces.findLastIndex((row) => !isBlank(row)) + 1;
  become(end < changed.pieces.length ? { ...changed, pieces: changed.pieces.slice(0, end) } : changed, place);
}

export function undo() {
  if (canUndo()) become(history.pop(), null);
}

// The rows from `first` on get these fields. The list grows as needed.
export function changeRows(first, changes, place) {
  const pieces = [...form.pieces];
  while (pieces.length < first + changes.length) pieces.push(BLANK_ROW);
  changes.forEach((fields, offset) => (pieces[first + offset] = { ...pieces[first + offset], ...fields }));
  change({ pieces }, place);
}

export const materials = () => [...new Set(form.pieces.map((row) => row.material.trim()).filter(Boolean))];

// Whether a layout of the one is a layout of the other.
export function isSameJob(one, other) {
  const same = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);
  return (
    same({ ...one, name: "", pieces: one.pieces.length }, { ...other, name: "", pieces: other.pieces.length }) &&
    one.pieces.every((row, index) => same(row, other.pieces[index]))
  );
}

function become(changed, place) {
  form = changed;
  lastPlace = place;
  keeping ??= setTimeout(keepNow, KEEP_DELAY_MS);
  for (const listener of listeners) listener();
}

function keepNow() {
  if (keeping) keep("form", form, { forNewTabs: true });
  clearTimeout(keeping);
  keeping = null;
}

addEventListener("pagehide", keepNow);
// Or a reload would bring the list of whichever tab was edited last.
keep("form", form);
