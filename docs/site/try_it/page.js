// Brings the "Try it" page to life. Without this script it shows still pictures.

import { startEditor } from "./editor.js";
import { Python } from "./python.js";
import { startSliders } from "./sliders.js";

const element = (id) => document.getElementById(id);

function showLive(isLive) {
  for (const part of document.querySelectorAll(".live")) part.hidden = !isLive;
  for (const part of document.querySelectorAll(".still")) part.hidden = isLive;
}

function giveUp(error) {
  showLive(false);
  element("loading").hidden = true;
  element("why-still").textContent =
    `Python could not run (${error.message}), so these are still pictures. Reload to try again.`;
}

async function start() {
  const progress = element("loading").querySelector("progress");
  const python = new Python({ onProgress: (share) => (progress.value = share) });
  showLive(true);
  const firstAnswers = startSliders(python, giveUp);
  startEditor();
  await firstAnswers;
  element("loading").hidden = true;
}

// A page that was opened as a file may not start a worker.
if (location.protocol !== "file:") start().catch(giveUp);
