// Python, in a thread of its own so that the page never waits for it. python.js talks to it.

import textbook from "../../../flexlib/textbook.py";
import answers from "./answers.py";
import runner from "./runner.py";

const TOO_DEEP = `
RecursionError: the calls went deeper than this browser allows, so there is no traceback.
See that the recursion ends when no period is left, or try fewer periods.
`;
const fail = (error) => postMessage({ failure: error.message ?? String(error) });
self.onunhandledrejection = (event) => fail(event.reason);

// Pyodide tells of neither progress nor a failed download, so watch what it fetches.
const plainFetch = self.fetch;
let loaded = 0;
self.fetch = (...request) => {
  const response = plainFetch(...request);
  response.then(countBytes).catch(fail);
  return response;
};

function countBytes(response) {
  if (!response.ok) throw new Error(`${response.url} gave error ${response.status}`);
  const write = (chunk) => postMessage({ progress: (loaded += chunk.length) / BYTES });
  return response.clone().body.pipeTo(new WritableStream({ write }));
}

// If the interpreter cannot be instantiated, Pyodide only logs a warning, and waits for ever.
function watchInstantiation() {
  if (!self.WebAssembly) throw new Error("this browser has WebAssembly turned off");
  const instantiate = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = async (download, imports) => {
    const response = await download;
    try {
      return await instantiate(asWebAssembly(response), imports);
    } catch (error) {
      fail(`${response.url} could not be started: ${error.message}`);
      throw error;
    }
  };
}

/** Browsers insist on this content type, which some servers and filters do not send. */
function asWebAssembly(response) {
  const type = "application/wasm";
  if (response.headers.get("Content-Type") === type) return response;
  return new Response(response.body, { headers: { "Content-Type": type } });
}

async function start() {
  watchInstantiation();
  const { loadPyodide } = await import(PYODIDE);
  const complaints = [];
  const pyodide = await loadPyodide({ stderr: (line) => complaints.push(line) }).catch((error) => {
    // Python says why it could not start on standard error.
    throw new Error(complaints.find((line) => line.startsWith("Fatal")) ?? error.message);
  });
  pyodide.FS.mkdir("flexlib");
  pyodide.FS.writeFile("flexlib/textbook.py", textbook);
  pyodide.FS.writeFile("answers.py", answers);
  pyodide.FS.writeFile("runner.py", runner);
  postMessage({ started: true });
  return pyodide;
}

const ready = start();
const show = (text) => postMessage({ text });

self.onmessage = async ({ data: { id, name, values } }) => {
  try {
    const pyodide = await ready;
    let answer;
    if (name === "run") {
      answer = pyodide.pyimport("runner").run.callKwargs(show, values);
    } else {
      const result = pyodide.pyimport("answers")[name].callKwargs(values);
      answer = JSON.parse(pyodide.pyimport("json").dumps(result));
    }
    postMessage({ id, answer });
  } catch (error) {
    // A recursion through `cache` or `min` fills the browser's stack before Python's own.
    if (/call stack size|too much recursion/.test(error.message)) show(TOO_DEEP);
    fail(error);
  }
};
