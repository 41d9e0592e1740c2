// Starts, follows and stops a search, and says how it stands.

import { insist } from "../job/checking.js";
import { alarm, assign, byId } from "../dom.js";
import { form, isSameJob, onChange } from "../job/form.js";
import { showResult } from "./result.js";
import * as server from "../server.js";
import { keep, recall } from "../storage.js";

const RUNNING = {
  waiting: "Waiting to start…",
  compiling: "Compiling the solver, once for this machine: about half a minute.",
  searching: "Searching…",
};

const timeLimit = byId("time-limit");
// The job on show: the server's `state` of it, and the `form` that it was made from.
let job = null;
let isSubmitting = false;
let isStopping = false;

const isRunning = () => job?.state.status in RUNNING;

async function solve(resume = null) {
  if (isSubmitting) return;
  const solved = form;
  isSubmitting = true;
  alarm();
  try {
    const state = await server.submit({ job: solved, time_limit: Number(timeLimit.value), resume });
    forget();
    keep("job", { id: state.id, form: solved });
    follow({ state, form: solved });
    byId("solve").focus({ preventScroll: true });
    byId("result").scrollIntoView();
  } catch (error) {
    if (error.status === 422) insist(error.findings);
    else alarm(error.message);
  } finally {
    isSubmitting = false;
  }
}

// Each answer waits for news. Timers would be slowed in a hidden tab, and the job be taken for abandoned.
async function follow(followed) {
  job = followed;
  isStopping = false;
  render();
  while (job === followed && isRunning()) {
    followed.state = await server.follow(job.state.id, job.state.version).catch((error) => ({
      ...followed.state, status: "failed", error: error.message,
    }));
    if (followed.state.error) alarm(followed.state.error);
    render();
  }
}

function forget() {
  if (isRunning()) server.stop(job.state.id).catch(() => {});
  job = null;
  keep("job", null);
}

export function clear() {
  forget();
  render();
}

async function stop() {
  isStopping = true;
  render();
  await server.stop(job.state.id).catch((error) => alarm(error.message));
}

const isProved = (state) => state.materials.every((best) => best.status === "optimal" && best.is_least);

function statusOf(state) {
  if (isRunning()) return isStopping ? "Stopping…" : RUNNING[state.status];
  if (state.status === "failed") return "The search failed.";
  if (state.status === "cancelled") return "Stopped before it began.";
  if (isProved(state)) return "Done: this is the best there is.";
  return isStopping ? "Stopped, with the best layout so far." : "Done: the best layout found in the time.";
}

function render() {
  const state = job?.state;
  const isOutdated = Boolean(job) && !isSameJob(job.form, form);
  const stops = isRunning() && !isOutdated;
  assign(byId("solve"), "textContent", stops ? "Stop" : "Solve");
  byId("solve").classList.toggle("stops", stops);
  byId("solve").onclick = stops ? stop : () => solve();
  byId("stop").hidden = !(isRunning() && isOutdated);
  byId("resume").hidden = !job || isRunning() || isOutdated || isProved(state);
  assign(byId("status"), "textContent", state && (isRunning() || !isOutdated) ? statusOf(state) : "");
  byId("clock").textContent = state?.seconds ? `${state.seconds.toFixed(isRunning() ? 0 : 1)} s` : "";
  const progress = byId("progress");
  progress.hidden = !isRunning();
  if (state?.status === "searching") progress.value = state.seconds / (state.time_limit || 1);
  else progress.removeAttribute("value");
  showResult(state, job?.form, isOutdated);
}

byId("stop").onclick = stop;
byId("resume").onclick = () => solve(job.state.id);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    byId("solve").click();
  }
});
timeLimit.value = recall("time limit") ?? timeLimit.value;
timeLimit.onchange = () => keep("time limit", timeLimit.value, { forNewTabs: true });
onChange(render);
render();

const before = recall("job");
if (before) {
  // After a restart the server knows it no more, and only the list comes back.
  server.follow(before.id, -1).then((state) => job ?? follow({ state, form: before.form }), () => {});
}
