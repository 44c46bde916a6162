// farkas itself, in a worker. src/request.rs makes the replies.

/**
 * @typedef {{ line: number, text: string, verdict: string, reason: string }} Mark
 * @typedef {object} Replies
 * @property {{ text: string }} decode
 * @property {{ answers: string[], name: string, complete: boolean, notes: string[], certificate: string }} solve
 * @property {{ html: string, latex: string }} explain
 * @property {{ verdict: string, lines: Mark[] }} audit
 * @property {{ verdict: string, text: string, notes: string[] }} check
 */

/** A request that has no result, with the line of the problem that is at fault, or 0. */
export class Failure extends Error {
  /** @param {{ message: string, line: number }} error */
  constructor({ message, line }) {
    super(message);
    this.line = line;
  }
}

export class Stopped extends Error {}

/** Works on one request at a time: a new one stops the one before. */
export class Engine {
  /** @type {Promise<WebAssembly.Module> | undefined} */
  #module;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((error: Error) => void) | undefined} */
  #reject;

  /** A load that has failed is tried again. */
  load() {
    this.#module ??= fetch("farkas.wasm")
      .then((response) => response.arrayBuffer())
      .then((bytes) => WebAssembly.compile(bytes))
      .catch((error) => {
        this.#module = undefined;
        throw new Failure({ message: `farkas could not be loaded (${error}).`, line: 0 });
      });
    return this.#module;
  }

  stop() {
    if (this.#reject) {
      this.#worker?.terminate();
      this.#reject(new Stopped());
      this.#worker = this.#reject = undefined;
    }
  }

  /**
   * @template {keyof Replies} Action
   * @param {Action} action
   * @param {object} form
   * @param {File} [file]
   * @returns {Promise<Replies[Action]>}
   */
  ask(action, form, file) {
    this.stop();
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      this.#worker ??= new Worker("worker.js");
      const worker = this.#worker;
      worker.onmessage = ({ data }) => {
        if (this.#reject !== reject) return;
        this.#reject = undefined;
        if (data.error) reject(new Failure(data.error));
        else resolve(data);
      };
      worker.onerror = () => reject(new Failure({ message: "The worker could not be started.", line: 0 }));
      const request = { ...form, action, file: file?.name };
      this.load().then((module) => worker.postMessage({ module, request, file }), reject);
    });
  }
}
