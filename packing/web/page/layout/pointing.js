// Pointing at a row lights its pieces, and pointing at a piece lights its row.

import { byId } from "../dom.js";
import { cellOf, mark, reveal, table } from "../job/table.js";
import { revealAny } from "./viewer.js";

// Nothing scrolls for a pointer that only passes by.
const DWELL_MS = 350;

const pictures = byId("pictures");
// By a material's section, its items. A piece's `data-item` is a position among them.
const itemsOf = new WeakMap();
// The rows of an outdated layout are no longer those of the table.
let isOn = false;
let dwelling = null;

export function setItems(section, items) {
  itemsOf.set(section, items);
  refresh();
}

export function setPointing(on) {
  if (on === isOn) return;
  isOn = on;
  refresh();
}

function* allItems() {
  for (const section of isOn ? pictures.children : []) {
    for (const [position, item] of (itemsOf.get(section) ?? []).entries()) yield { section, position, ...item };
  }
}

function refresh() {
  const colours = new Map();
  for (const { rows, colour } of allItems()) for (const row of rows) colours.set(row, colour);
  mark({ colours });
  light(null);
}

function light(item, scroll = () => {}) {
  for (const piece of pictures.querySelectorAll(".lit")) piece.classList.remove("lit");
  const pieces = item ? [...item.section.querySelectorAll(`[data-item="${item.position}"]`)] : [];
  for (const piece of pieces) piece.classList.add("lit");
  pictures.classList.toggle("pointed", pieces.length > 0);
  mark({ lit: new Set(item?.rows) });
  clearTimeout(dwelling);
  if (pieces.length) dwelling = setTimeout(() => scroll(pieces), DWELL_MS);
}

function pointAtRow({ target }) {
  const row = cellOf(target)?.index + 1;
  if (isOn) light([...allItems()].find((item) => item.rows.includes(row)), revealAny);
}

function pointAtPiece({ target, buttons, pointerType }) {
  if (!isOn || (buttons && pointerType === "mouse")) return;
  const section = target.closest("section");
  const position = target.dataset.item;
  const item = itemsOf.get(section)?.[position];
  light(item && { section, position, ...item }, () => reveal(item.rows[0] - 1));
}

const letGo = ({ pointerType }) => isOn && pointerType !== "touch" && light(null);

for (const type of ["pointerover", "focusin"]) table.addEventListener(type, pointAtRow);
for (const type of ["pointerleave", "focusout"]) table.addEventListener(type, letGo);
pictures.addEventListener("pointerover", pointAtPiece);
pictures.addEventListener("pointerleave", letGo);
