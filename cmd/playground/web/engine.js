// Asks questions of the Go package engine, which runs in a worker.

// patience is how long unwanted work may take to stop before its worker is ended.
const patience = 3000;

// The security policy lets a script's address come only from here.
const workerAddress = () => new URL("worker.js", import.meta.url).href;
const trusted = globalThis.trustedTypes?.createPolicy("worker", { createScriptURL: workerAddress });

export async function loadProgram() {
  const response = await fetch(new URL("abec.wasm", import.meta.url));
  if (!response.ok) throw new Error(`abec.wasm: ${response.status} ${response.statusText}`);
  // Only a server that knows the type allows compiling while it loads.
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

export class Engine {
  #program;
  #worker = null;
  #ready = false;
  #jobs = new Map();
  #nextId = 1;

  constructor(program) {
    this.#program = program;
  }

  // ask resolves to {value} or {problem}; or to {}, if the question is dropped, as
  // it is when the same kind is asked again.
  ask(op, details, onProgress) {
    this.drop(op);
    return new Promise(resolve => {
      const job = { id: this.#nextId++, op, question: JSON.stringify({ op, ...details }), resolve, onProgress };
      this.#jobs.set(job.id, job);
      if (this.#ready) this.#send(job);
      else if (!this.#worker) this.#start();
    });
  }

  // stop asks for the best answer so far.
  stop(op) {
    for (const job of this.#wanted(op)) {
      job.stopped = true;
      if (this.#ready) this.#worker.postMessage({ id: job.id, stop: true });
    }
  }

  // drop gives up on an answer. If the work has not stopped after a while, the
  // worker is replaced, and forgets its last compile.
  drop(op, wait = patience) {
    this.stop(op);
    for (const job of this.#wanted(op)) {
      job.dropped = true;
      job.resolve({});
      if (!this.#ready) this.#jobs.delete(job.id);
      // Replacing the worker would not spare the wait for the work that holds this up.
      else if (op !== "try") setTimeout(() => this.#jobs.has(job.id) && this.#restart(), wait);
    }
  }

  #wanted(op) {
    return [...this.#jobs.values()].filter(job => job.op === op && !job.dropped);
  }

  #send({ id, question, stopped }) {
    this.#worker.postMessage({ id, question });
    if (stopped) this.#worker.postMessage({ id, stop: true });
  }

  #start() {
    this.#worker = new Worker(trusted?.createScriptURL("") ?? workerAddress(), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#receive(data);
    this.#worker.onerror = event => {
      event.preventDefault();
      const problem = {
        message: /stack size|recursion/.test(event.message)
          ? "this is nested too deeply for the browser"
          : `the compiler stopped: ${event.message ?? "its worker did not load"}`,
        hint: "a browser has less stack and memory than the abec command, which may manage this",
      };
      for (const job of this.#jobs.values()) job.resolve({ problem });
      this.#jobs.clear();
      this.#restart();
    };
    this.#worker.postMessage(this.#program);
  }

  #restart() {
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
    this.#worker = null;
    this.#ready = false;
    for (const job of this.#jobs.values()) if (job.dropped) this.#jobs.delete(job.id);
    if (this.#jobs.size) this.#start();
  }

  #receive({ ready, id, progress, answer }) {
    const job = this.#jobs.get(id);
    if (ready) {
      this.#ready = true;
      this.#jobs.forEach(waiting => this.#send(waiting));
    } else if (answer) {
      this.#jobs.delete(id);
      job.resolve(JSON.parse(answer));
    } else if (!job.dropped) {
      job.onProgress?.(progress);
    }
  }
}
