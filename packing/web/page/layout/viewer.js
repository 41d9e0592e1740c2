// Zooms and pans the drawings, and goes from sheet to sheet.

import { byId, setOptions } from "../dom.js";

const LEAST_ZOOM = 0.25;
const MOST_ZOOM = 40;
const STEP = 1.4;
const WHEEL_PIXELS_TO_DOUBLE = 250;

const viewer = byId("viewer");
const pictures = byId("pictures");
const sheet = byId("sheet");
const figures = pictures.getElementsByTagName("figure");
let zoom = 1;
let fingersApart = null;
// The last sheets cannot reach the top, so the place that one was scrolled to stands for it.
let chosenAt = null;

// What is at the point stays there. Without one, that is the middle of the view.
function zoomBy(factor, point) {
  const view = viewer.getBoundingClientRect();
  const { clientX, clientY } = point ?? { clientX: view.x + view.width / 2, clientY: view.y + view.height / 2 };
  const anchor = [...figures].findLast((figure) => figure.getBoundingClientRect().y <= clientY)?.lastChild ?? pictures;
  const before = anchor.getBoundingClientRect();
  zoom = Math.max(LEAST_ZOOM, Math.min(zoom * factor, MOST_ZOOM));
  pictures.style.setProperty("--zoom", zoom);
  const after = anchor.getBoundingClientRect();
  const grown = after.width / before.width;
  viewer.scrollBy(after.x + (clientX - before.x) * grown - clientX, after.y + (clientY - before.y) * grown - clientY);
}

export function resetView() {
  pictures.style.setProperty("--zoom", (zoom = 1));
  viewer.scrollTo(0, 0);
}

function fit() {
  const index = sheet.selectedIndex;
  resetView();
  const height = figures[index]?.offsetHeight ?? 0;
  if (height > viewer.clientHeight) zoomBy(viewer.clientHeight / height);
  goTo(index);
}

function goTo(index) {
  if (!figures[index]) return;
  viewer.scrollTo(0, figures[index].offsetTop);
  chosenAt = viewer.scrollTop;
  select(index);
}

function select(index) {
  sheet.value = index;
  byId("previous").ariaDisabled = index <= 0;
  byId("next").ariaDisabled = index >= figures.length - 1;
}

function selectSheetInView() {
  if (viewer.scrollTop === chosenAt) return;
  chosenAt = null;
  const line = viewer.scrollTop && viewer.scrollTop + viewer.clientHeight / 3;
  select(Math.max(0, [...figures].findLastIndex((figure) => figure.offsetTop <= line)));
}

export function listSheets() {
  const options = [...figures].map((figure, index) => [`${index}`, figure.querySelector("b").textContent]);
  const index = Math.max(0, Math.min(sheet.selectedIndex, options.length - 1));
  setOptions(sheet, options, index);
  select(index);
  selectSheetInView();
}

export function revealAny(pieces) {
  const view = viewer.getBoundingClientRect();
  const offset = (piece) => {
    const { x, y, width, height } = piece.getBoundingClientRect();
    return [x + width / 2 - view.x - view.width / 2, y + height / 2 - view.y - view.height / 2];
  };
  const isInView = (piece) => offset(piece).every((off, axis) => Math.abs(off) < [view.width, view.height][axis] / 2);
  if (pieces.some(isInView)) return;
  goTo([...figures].indexOf(pieces[0].closest("figure")));
  if (!isInView(pieces[0])) viewer.scrollBy(...offset(pieces[0]));
}

const zoomIn = () => zoomBy(STEP);
const zoomOut = () => zoomBy(1 / STEP);
const KEYS = { "+": zoomIn, "=": zoomIn, "-": zoomOut, 0: fit };

byId("zoom-in").onclick = zoomIn;
byId("zoom-out").onclick = zoomOut;
byId("fit").onclick = fit;
byId("previous").onclick = () => goTo(sheet.selectedIndex - 1);
byId("next").onclick = () => goTo(sheet.selectedIndex + 1);
sheet.onchange = () => goTo(sheet.selectedIndex);
viewer.onscroll = selectSheetInView;
viewer.onkeydown = (event) => void (event.ctrlKey || event.metaKey || KEYS[event.key]?.());
viewer.ondblclick = (event) => zoomBy(STEP ** 2, event);

viewer.onpointermove = (event) => {
  if (event.pointerType !== "mouse" || event.buttons !== 1) return;
  viewer.setPointerCapture(event.pointerId);
  viewer.scrollBy(-event.movementX, -event.movementY);
};

// A pinch on a touchpad comes as a wheel with Ctrl.
viewer.addEventListener("wheel", (event) => {
  if (!(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  zoomBy(2 ** (-event.deltaY / WHEEL_PIXELS_TO_DOUBLE), event);
}, { passive: false });

viewer.addEventListener("touchmove", ({ touches: [one, other] }) => {
  const apart = other && Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
  if (apart && fingersApart) {
    const between = { clientX: (one.clientX + other.clientX) / 2, clientY: (one.clientY + other.clientY) / 2 };
    zoomBy(apart / fingersApart, between);
  }
  fingersApart = apart;
}, { passive: true });
viewer.addEventListener("touchend", () => (fingersApart = null));
