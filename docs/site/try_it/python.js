// The page's side of worker.js.

// worker.js holds textbook.py. It gets this script's version, so that no older copy is used.
const SCRIPT = new URL(document.currentScript.src);
const WORKER = new URL(`worker.js${SCRIPT.search}`, SCRIPT);
const NO_WORKER = "worker.js is missing or blocked, or was not sent as JavaScript";
const PATIENCE = 60; // seconds without a sign of life, while Python starts

export class Python {
  #worker = new Worker(WORKER, { type: "module" });
  #waiting = new Map();
  #calls = 0;
  #timer;
  failure = null;

  /** `onProgress` gets the share that has been downloaded, and `onText` what the code prints. */
  constructor({ onProgress, onText }) {
    this.#worker.onerror = (event) => this.stop(event.message ?? NO_WORKER);
    this.#worker.onmessage = ({ data }) => {
      if ("progress" in data) {
        if (this.#timer) this.#waitAnew();
        onProgress?.(data.progress);
      } else if ("started" in data) this.#stopWaiting();
      else if ("text" in data) onText(data.text);
      else if ("failure" in data) this.stop(data.failure);
      else {
        this.#waiting.get(data.id).resolve(data.answer);
        this.#waiting.delete(data.id);
      }
    };
    this.#waitAnew();
  }

  /** A download that stalls gives no error, so a long silence has to count as one. */
  #waitAnew() {
    clearTimeout(this.#timer);
    const reason = `its download or its start stood still for ${PATIENCE} seconds`;
    this.#timer = setTimeout(() => this.stop(reason), 1000 * PATIENCE);
  }

  #stopWaiting() {
    clearTimeout(this.#timer);
    this.#timer = null;
  }

  /** Call `run` of runner.py, or a function of answers.py, with these keyword arguments. */
  call(name, values) {
    if (this.failure) return Promise.reject(this.failure);
    const id = this.#calls++;
    this.#worker.postMessage({ id, name, values });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  /** End this interpreter for good, whatever it is doing. Its calls fail with this reason. */
  stop(reason) {
    this.#stopWaiting();
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.failure = new Error(reason);
    for (const { reject } of this.#waiting.values()) reject(this.failure);
  }
}
