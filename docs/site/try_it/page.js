// Brings the "Try it" page to life. Without this script it shows still pictures, and no editor.

import { startEditor } from "./editor.js";
import { Python } from "./python.js";
import { startSliders } from "./sliders.js";

const element = (id) => document.getElementById(id);

function show(selector, isShown) {
  for (const part of document.querySelectorAll(selector)) part.hidden = !isShown;
}

/** The editor stays, with the student's code. Its Run starts a Python of its own. */
function giveUp(error) {
  const top = () => element("the-code").getBoundingClientRect().top;
  const before = top();
  show(".example, #loading", false);
  show(".still", true);
  element("why-still").textContent =
    `Python could not run (${error.message}), so these are still pictures. Reload to try again.`;
  element("no-python").textContent =
    `Python could not run (${error.message}). You can still edit your code, and Run tries again.`;
  // The pictures have another height. Keep a reader of the code at the same place.
  if (before < innerHeight / 2) scrollBy({ top: top() - before, behavior: "instant" });
}

async function start() {
  show(".live", true);
  show(".still, #no-editor", false);
  startEditor();
  const progress = element("loading").querySelector("progress");
  const python = new Python({ onProgress: (share) => (progress.value = share) });
  await startSliders(python, giveUp);
  element("loading").hidden = true;
}

// A page that was opened as a file may not start a worker.
if (location.protocol !== "file:") start().catch(giveUp);
