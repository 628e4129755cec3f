// The editor and its buttons. Neither Reset nor a second tab may lose what was typed.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { followAddress } from "./address.js";
import * as output from "./output.js";
import { earlierCode, isAllSaved, saveCode, savedCode, saveEarlierCode } from "./saved.js";

const element = (id) => document.getElementById(id);
// Each program has a title, code and, if it is an exercise, a number and a check that needs `setup`.
// Once shown, it also has the editor's `state`, and `lastSeen`: its saved code, as this tab knows it.
const { setup, programs } = JSON.parse(element("programs").textContent);
const typed = () => view.state.doc.toString();
let view, chosen;

export function startEditor() {
  view = new EditorView({ parent: element("editor") });
  // Or the site's own shortcuts take the keys: "/" would start a search.
  view.dom.addEventListener("keydown", (event) => event.stopPropagation());
  element("run").addEventListener("click", run);
  element("stop").addEventListener("click", output.stop);
  element("reset").addEventListener("click", reset);
  element("undo-reset").addEventListener("click", undoReset);
  // A page that Back brings out of the browser's cache has missed the storage events.
  for (const event of ["storage", "pageshow"]) addEventListener(event, catchUp);
  followAddress(programs, show);
}

function show(program) {
  output.clear();
  document.querySelectorAll(".task").forEach((task, n) => (task.hidden = programs[n] !== program));
  chosen = program;
  if (!program.state) {
    program.lastSeen = savedCode(program);
    program.state = newState(program.lastSeen ?? program.code);
  }
  view.setState(program.state);
  view.scrollDOM.scrollTop = 0;
  catchUp();
}

function newState(code) {
  const runKey = (key) => ({ key, run: () => (run(), true) });
  return EditorState.create({
    doc: code,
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
        chosen.state = state;
        if (docChanged) save();
      }),
    ],
  });
}

function run() {
  output.run({ setup: chosen.check ? setup : "", code: typed(), check: chosen.check });
}

function replaceCode(code, message) {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert: code },
    annotations: isolateHistory.of("full"), // so that one Ctrl+Z brings back all that was there
  });
  output.clear(message);
}

// Other tabs

function save() {
  output.markOutdated();
  catchUp(); // so an older tab cannot write over newer code, even if it was never told of it
  saveCode(chosen, typed());
  chosen.lastSeen = savedCode(chosen);
  showWhatIsKept();
}

/** Take up what another tab has saved since this one last looked. */
function catchUp() {
  const saved = savedCode(chosen);
  // Nothing is saved after a Reset. But nor is it if the storage was emptied: then keep our code.
  const wasReset = earlierCode(chosen).includes(typed());
  const newer = saved ?? (wasReset ? chosen.code : typed());
  const hasChanged = saved !== chosen.lastSeen;
  chosen.lastSeen = saved;
  if (hasChanged && newer !== typed()) replaceCode(newer, "This is your newer code, from another tab.");
  showWhatIsKept();
}

// Reset

const otherVersions = () => earlierCode(chosen).filter((code) => code !== typed());

function reset() {
  catchUp();
  if (typed() === chosen.code) return output.clear("This is the starting code.");
  saveEarlierCode(chosen, [...otherVersions(), typed()]);
  replaceCode(chosen.code, "This is the starting code. Undo Reset brings yours back.");
}

/** What it replaces joins the end of the queue, so pressing it again goes through every version. */
function undoReset() {
  catchUp();
  const versions = otherVersions();
  const code = versions.pop();
  if (code === undefined) return; // another tab has just brought it back
  saveEarlierCode(chosen, [typed(), ...versions]);
  const more = earlierCode(chosen).length ? " Press again for your other versions." : "";
  replaceCode(code, `Your code is back.${more}`);
  if (!more) element("run").focus(); // as this button has gone
}

function showWhatIsKept() {
  element("undo-reset").hidden = otherVersions().length === 0;
  element("not-saved").hidden = isAllSaved();
}
