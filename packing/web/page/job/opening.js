// Files and pasted text. The server's reader reads them all; this puts the outcome into the form.

import { alarm, byId, counted, listOf, make } from "../dom.js";
import { BLANK_STOCK, FIELDS, change, changeRows, form, onChange } from "./form.js";
import { choice, question } from "./questions.js";
import * as server from "../server.js";
import { TITLES, cellOf, focusCell, reveal, startOf } from "./table.js";

const COLUMNS = [...FIELDS, "thickness", "material_type", "grain", "locked", "enabled", "skip", "unit"];
// No title has a space at its end.
const NO_COLUMN = " ";

const panel = byId("reading");
let latest = null;

// Of a source: `data`, its `name`, the form `before` it, the `options` and `columns` chosen, and if pasted, the `cell`.
async function read(source) {
  latest = source;
  alarm();
  if (panel.hidden) show("", `Reading ${source.name}…`);
  const reading = await server.read(source.data, query(source)).catch((error) => error.findings);
  if (source !== latest) return;
  if (reading.cells) return pasteCells(source.cell, reading.cells);
  if (reading.form) {
    change(filled(source, reading.form));
    reveal(source.cell ? source.before.pieces.length : 0);
    latest = source;
  }
  report(source, reading);
}

function query({ name, cell, before, options, columns }) {
  const sizes = [before.spacing, before.margin, ...before.stocks.flatMap((stock) => [stock.length, stock.width])];
  const keep_unit = sizes.some(Boolean) || Boolean(cell && before.pieces.length);
  return [
    ...Object.entries({ name, pasted: Boolean(cell), unit: before.unit, keep_unit, ...options }),
    ...Object.entries(columns).map(([field, title]) => ["column", title && `${field}=${title.trim()}`]),
  ].filter(([, value]) => value);
}

// Pasted rows join the list. A file, and anything that is a whole job, takes its place.
function filled({ cell, before }, fields) {
  const stocks = fields.stocks.length ? fields.stocks : null;
  if (cell && !stocks) return { ...before, unit: fields.unit, pieces: [...before.pieces, ...fields.pieces] };
  const names = new Set(["", ...fields.pieces.map((row) => row.material)]);
  const kept = before.stocks.filter((stock) => names.has(stock.material));
  const anew = { decimal: null, material: "", all_as_one: false };
  return { ...before, ...anew, ...fields, stocks: stocks ?? (kept.length ? kept : [BLANK_STOCK]) };
}

// With no header, cells go where a spreadsheet would put them. But sizes alone are no names.
function pasteCells({ index, field }, cells) {
  const width = cells.reduce((most, row) => Math.max(most, row.length), 0);
  const areSizes = field === "id" && width > 1 && width <= 3 && cells.every((row) => !/^\D/.test(row[0] ?? ""));
  const fields = FIELDS.slice(areSizes ? 1 : FIELDS.indexOf(field)).slice(0, width);
  if (width > fields.length) {
    const fault = `${width} columns do not fit from ${TITLES[field]} on`;
    return show("bad", `Nothing was pasted: ${fault}. Copy the header row too.`);
  }
  if (!width) return close();
  const own = (row) => Object.fromEntries(fields.map((name, column) => [name, row[column] ?? ""]));
  changeRows(index, cells.map((row, offset) => ({ ...(row.length ? startOf(index + offset) : {}), ...own(row) })));
  focusCell(index, fields[0]);
  show("", `Pasted ${counted(cells.length, "row")} into ${fields.map((name) => TITLES[name]).join(", ")}.`);
}

function report(source, reading) {
  const answer = (option, value) => read({ ...source, options: { ...source.options, [option]: value } });
  const lines = [...reading.faults.map((fault) => fault.message), ...reading.notes];
  const focused = panel.contains(document.activeElement) && document.activeElement.name;
  const choices = choicesFor(source, reading, answer);
  const summary = make("summary", {}, "Choose how to read it");
  const open = Boolean(focused) || !(reading.form || reading.asked);
  show(
    reading.form || reading.asked ? "" : "bad",
    headline(source, reading.form),
    question(reading, answer),
    lines.length && listOf(lines),
    choices.length && make("details", { open }, summary, make("div", { className: "fields" }, ...choices)),
  );
  panel.querySelector(focused ? `[name=${focused}]` : ".question :is(button, select)")?.focus();
}

function headline({ name, cell, before }, fields) {
  if (!fields) return `Nothing has been taken from ${name}.`;
  const replaces = before.pieces.length && (!cell || fields.stocks.length);
  const read = `Read ${counted(fields.pieces.length, "row")} from ${name}.`;
  return replaces ? `${read} Undo brings back the old list.` : read;
}

function choicesFor(source, { choices: { columns: titles, ...others }, asked }, answer) {
  const automatic = (values) => [["", "automatic"], ...[...new Set(values)].map((value) => [value, value])];
  const known = Object.fromEntries(Object.entries(source.options).map(([option, value]) => [option, [value]]));
  const options = Object.entries({ ...known, ...(titles && { decimal: [".", ","] }), ...others });
  const column = (field) => {
    const none = ["length", "width"].includes(field) ? [] : [[NO_COLUMN, "no column"]];
    const choose = (title) => read({ ...source, columns: { ...source.columns, [field]: title } });
    return choice(field, [...automatic(titles), ...none], source.columns[field] ?? "", choose);
  };
  return [
    ...(titles ? COLUMNS.map(column) : []),
    ...options.filter(([option]) => option !== asked).map(([option, values]) =>
      choice(option, automatic(values), source.options[option] ?? "", (value) => answer(option, value))),
  ];
}

function show(tone, title, ...parts) {
  const button = make("button", { className: "quiet", onclick: close }, "Close");
  panel.replaceChildren(make("b", { role: "status" }, title), button, ...parts.filter(Boolean));
  panel.className = `notice ${tone}`;
  panel.hidden = false;
}

export function close() {
  latest = null;
  panel.hidden = true;
}

function open(data, name, cell = null) {
  close();
  read({ data, name, cell, before: form, options: {}, columns: {} });
}

// To read the source again would undo what has been typed since.
onChange(() => {
  if (!panel.querySelector("ul") || panel.querySelector(".question")) close();
  panel.querySelector("details")?.remove();
  latest = null;
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  const cell = cellOf(event.target);
  const isOneValue = !/[\t\r\n]/.test(text.replace(/\r?\n$/, ""));
  if (isOneValue || (!cell && event.target.matches("input"))) return;
  event.preventDefault();
  open(new Blob([text]), "the pasted text", cell?.field ? cell : { index: form.pieces.length, field: "id" });
});

byId("open").onclick = () => byId("file").click();
byId("file").onchange = ({ target }) => {
  const [file] = target.files;
  if (file) open(file, file.name);
  target.value = "";
};

for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    const { files } = event.dataTransfer;
    if (type === "drop" && files.length === 1) open(files[0], files[0].name);
    else if (type === "drop") alarm("Drop one file at a time.");
  });
}
