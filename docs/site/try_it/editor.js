// The editor and its buttons. One rule keeps a student's work: whatever replaces the whole of the
// code, other than their own typing, leaves that code where Undo Reset finds it.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { followAddress } from "./address.js";
import * as output from "./output.js";
import { earlierCode, isAllSaved, keepCode, saveCode, savedCode, saveEarlierCode } from "./saved.js";

const element = (id) => document.getElementById(id);
// Each program has a title, code and, if it is an exercise, a number and a check that needs `setup`.
// Once shown, it also has these:
//   state       the editor's
//   lastSeen    its saved code, as this tab knows it
//   ownState    while the code is another tab's, the state that this tab had before
//   beforeUndo  during a run of undos, the code before the first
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
      EditorView.updateListener.of((update) => {
        chosen.state = update.state;
        if (!update.docChanged) return;
        chosen.ownState = undefined;
        keepWhatIsReplaced(update);
        save();
      }),
    ],
  });
}

function run() {
  output.run({ setup: chosen.check ? setup : "", code: typed(), check: chosen.check });
}

// Replacing the code

function replacement(state, code) {
  return state.update({
    changes: { from: 0, to: state.doc.length, insert: code },
    userEvent: "replace",
    annotations: isolateHistory.of("full"), // so that one Ctrl+Z brings back all that was there
  });
}

/** The rule, for each change that is made in this tab. */
function keepWhatIsReplaced({ startState, changes, transactions }) {
  const is = (event) => transactions.some((transaction) => transaction.isUserEvent(event));
  const before = startState.doc.toString();
  const isHistory = is("undo") || is("redo");
  // Many small undos can take a solution apart, and the last of them finds only its first word.
  chosen.beforeUndo = isHistory ? (chosen.beforeUndo ?? before) : undefined;

  let removed = 0;
  changes.iterChangedRanges((from, to) => (removed += to - from));
  const isAllGone = removed === before.length || typed() === chosen.code;
  if (isAllGone && (isHistory || is("replace"))) {
    keepCode(chosen, before);
    keepCode(chosen, chosen.beforeUndo ?? before);
    chosen.beforeUndo = undefined;
  }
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
  if (hasChanged && newer !== typed()) takeUp(newer);
  showWhatIsKept();
}

/**
 * The rule, for a change that is made in another tab. Its keystrokes come one by one, but together
 * they are one replacement of this tab's own code: one version to keep, and one step to undo.
 */
function takeUp(newer) {
  const isNew = !chosen.ownState && !earlierCode(chosen).includes(typed());
  if (isNew && !hasOnlyGrown(typed(), newer)) keepCode(chosen, typed());
  chosen.ownState ??= view.state;
  chosen.beforeUndo = undefined;
  chosen.state = replacement(chosen.ownState, newer).state;
  view.setState(chosen.state);
  output.clear("This is your newer code, from another tab.");
}

/** Whether all of the older code is still there, with something put in at one place. */
function hasOnlyGrown(older, newer) {
  let same = 0;
  while (same < older.length && older[same] === newer[same]) same += 1;
  return newer.slice(same).endsWith(older.slice(same));
}

// Reset

const otherVersions = () => earlierCode(chosen).filter((code) => code !== typed());

function reset() {
  catchUp();
  if (typed() === chosen.code) return output.clear("This is the starting code.");
  view.dispatch(replacement(view.state, chosen.code));
  output.clear("This is the starting code. Undo Reset brings yours back.");
}

/** What it replaces joins the end of the queue, so pressing it again goes through every version. */
function undoReset() {
  catchUp();
  const versions = otherVersions();
  const code = versions.pop();
  if (code === undefined) return; // another tab has just brought it back
  const queue = [typed(), ...versions];
  view.dispatch(replacement(view.state, code));
  saveEarlierCode(chosen, queue);
  showWhatIsKept();
  const more = otherVersions().length ? " Press again for your other versions." : "";
  output.clear(`Your code is back.${more}`);
  if (!more) element("run").focus(); // as this button has gone
}

function showWhatIsKept() {
  element("undo-reset").hidden = otherVersions().length === 0;
  element("not-saved").hidden = isAllSaved();
}
