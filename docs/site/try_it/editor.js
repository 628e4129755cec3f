// The editor and its buttons. It has a Python of its own, so nothing here can harm the sliders.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { Python } from "./python.js";

const element = (id) => document.getElementById(id);
// Each program has a title, code and, if it is an exercise, a number and a check that needs `setup`.
const { setup, programs } = JSON.parse(element("programs").textContent);
const [choice, output, status] = ["program", "output", "status"].map(element);
const chosen = () => programs[choice.selectedIndex];
let view, python;
let running = false;

export function startEditor() {
  view = new EditorView({ parent: element("editor") });
  // Or the site's own shortcuts take the keys: "/" would start a search.
  view.dom.addEventListener("keydown", (event) => event.stopPropagation());
  choice.addEventListener("change", showChosen);
  choice.addEventListener("change", putInAddress);
  element("run").addEventListener("click", run);
  element("stop").addEventListener("click", stop);
  element("reset").addEventListener("click", reset);
  chooseFromAddress();
}

// The address names the exercise, as in try_it.html?exercise=1a, for a link and for a reload.

function chooseFromAddress() {
  const asked = new URLSearchParams(location.search).get("exercise") ?? "";
  const index = programs.findIndex(({ number }) => number === asked);
  choice.selectedIndex = Math.max(index, 0);
  showChosen();
  element("no-such-exercise").textContent = index < 0 ? `There is no exercise ${asked}.` : "";
  if (asked && !location.hash) element("the-code").scrollIntoView({ behavior: "instant" });
}

function putInAddress() {
  const { number } = chosen();
  window.history.replaceState(null, "", location.pathname + (number && `?exercise=${number}`));
  element("no-such-exercise").textContent = "";
}

function showChosen() {
  clear();
  document.querySelectorAll(".task").forEach((task, n) => (task.hidden = n !== choice.selectedIndex));
  const program = chosen();
  view.setState(program.state ?? newState(program));
  view.scrollDOM.scrollTop = 0;
}

function newState(program) {
  const runKey = (key) => ({ key, run: () => (run(), true) });
  return EditorState.create({
    doc: recall(program) ?? program.code,
    extensions: [
      // Tab is not bound, so it leaves the editor.
      keymap.of([runKey("Shift-Enter"), runKey("Mod-Enter"), ...defaultKeymap, ...historyKeymap]),
      history(),
      lineNumbers(),
      pythonLanguage,
      syntaxHighlighting(classHighlighter),
      bracketMatching(),
      indentUnit.of("    "),
      indentOnInput(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Python code" }),
      EditorView.updateListener.of(({ state, docChanged }) => {
        program.state = state;
        if (docChanged) remember(program, state.doc.toString());
      }),
    ],
  });
}

// What was typed outlives a reload, unless the browser forbids storage.

function remember({ title, code }, typed) {
  try {
    if (typed === code) localStorage.removeItem(`flexlib: ${title}`);
    else localStorage.setItem(`flexlib: ${title}`, typed);
  } catch {
    status.textContent = "This browser will not keep your code once you leave the page.";
  }
}

function recall({ title }) {
  try {
    return localStorage.getItem(`flexlib: ${title}`);
  } catch {
    return null;
  }
}

async function run() {
  if (running) return;
  clear();
  setRunning(true);
  status.textContent = "Running…";
  if (!python || python.failure) {
    status.textContent = "Starting Python, then running…";
    python = new Python({ onText: (text) => output.append(text) });
  }
  const { check } = chosen();
  const parts = { setup: check ? setup : "", code: view.state.doc.toString(), check };
  try {
    const ended = await python.call("run", parts);
    status.textContent = ended ? "Finished." : "Ended with an error.";
  } catch (error) {
    status.textContent = `Stopped: ${error.message}.`;
  }
  setRunning(false);
  output.scrollTop = output.scrollHeight;
}

function stop() {
  if (running) python.stop("the code had not finished");
}

function reset() {
  clear();
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert: chosen().code },
    annotations: isolateHistory.of("full"), // so that one undo brings back all that was typed
  });
}

function clear() {
  stop();
  output.textContent = status.textContent = "";
}

function setRunning(now) {
  running = now;
  // Not `disabled`, which would take the keyboard's place on the page away.
  element("run").ariaDisabled = now;
  element("stop").ariaDisabled = !now;
}
