// Runs the editor's code, and shows what comes of it. It has a Python of its own, so nothing here
// can harm the sliders.

import { Python } from "./python.js";

const element = (id) => document.getElementById(id);
const [output, status] = ["output", "status"].map(element);
const HOW_TO_STOP = "If it does not end, press Stop.";
const PRAISE = /^(Right|Half way): .*\n/gm;
let python;
let current = null; // the run that has not yet ended

/** The parts are those that `run` of runner.py takes. */
export async function run(parts) {
  if (current) return;
  clear();
  const thisRun = { isOutdated: false };
  setCurrent(thisRun);
  status.textContent = `Running… ${HOW_TO_STOP}`;
  if (!python || python.failure) {
    status.textContent = `Starting Python, then running… ${HOW_TO_STOP}`;
    python = new Python({ onText: (text) => output.append(text) });
  }
  showOutput();
  const ending = await python.call("run", parts).then(
    (ended) => (ended ? "Finished." : "Ended with an error."),
    (error) => `Stopped: ${error.message}.`,
  );
  if (current !== thisRun) return; // it was cleared, and another program may be in view
  setCurrent(null);
  status.textContent = ending;
  if (!python.failure) element("no-python").textContent = "";
  if (thisRun.isOutdated && !python.failure) markOutdated();
  if (isInView(element("editor")) || isInView(status)) showOutput();
  output.scrollTop = output.scrollHeight;
}

export function stop() {
  if (current) python.stop("the code had not finished");
}

/** Give up any run and its output, and say this in their place. */
export function clear(message = "") {
  stop();
  setCurrent(null);
  output.textContent = "";
  output.classList.remove("outdated");
  status.textContent = message;
}

/** After an edit, an error or a hint is still needed. "Right" may no longer be true. */
export function markOutdated() {
  if (current) current.isOutdated = true;
  else if (output.classList.contains("outdated")) return;
  else if (!output.textContent) status.textContent = "";
  else {
    output.textContent = output.textContent.replace(PRAISE, "");
    output.classList.add("outdated");
    status.textContent = "The code has changed since this output. Run it again.";
  }
}

function showOutput() {
  output.scrollIntoView({ block: "nearest", behavior: "instant" });
}

function isInView(part) {
  const { top, bottom } = part.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

function setCurrent(now) {
  current = now;
  // Not `disabled`, which would take the keyboard's place on the page away.
  element("run").ariaDisabled = Boolean(now);
  element("stop").ariaDisabled = !now;
}
