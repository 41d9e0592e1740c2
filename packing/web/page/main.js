// Starts the parts of the page, and gives the buttons at its top their work.

import "./job/keys.js";
import "./job/settings.js";
import { alarm, byId } from "./dom.js";
import { saveJob } from "./layout/downloads.js";
import { BLANK_FORM, canUndo, change, form, onChange, undo } from "./job/form.js";
import * as opening from "./job/opening.js";
import * as server from "./server.js";
import * as solving from "./layout/solving.js";
import { focusCell, reveal } from "./job/table.js";

function begin(fields) {
  change({ ...BLANK_FORM, ...fields });
  opening.close();
  solving.clear();
  reveal(0);
}

function render() {
  byId("undo").disabled = !canUndo();
  document.title = form.name ? `${form.name} – packing` : "packing";
}

byId("example").onclick = async () => {
  try {
    begin(await server.example());
    byId("solve").focus();
  } catch (error) {
    alarm(error.message);
  }
};
byId("new").onclick = () => {
  begin({ unit: form.unit });
  focusCell(0, "id");
};
byId("save").onclick = () => saveJob(form);
byId("undo").onclick = undo;

onChange(render);
render();
