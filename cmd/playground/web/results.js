// The compile and what follows from it: the verdict, the circuits, the output and
// the cost table. Each of the two long jobs has a worker to itself.
import { Circuit } from "./circuit.js";
import { byId, count, debounce, html, number, show } from "./dom.js";
import { Engine } from "./engine.js";
import * as views from "./views.js";

const sides = ["written", "compiled"];

export class Results {
  #state;
  #explain;
  #engines;
  #circuits = {};
  // compiled is the answer for the present state, or null.
  #compiled = null;
  #costIsCurrent = false;
  // running is the long job, if any: {op, stopping}.
  #running = null;
  #compileSoon = debounce(250, () => this.#compile());
  #measureSoon = debounce(250, () => this.#measure());

  // state is read whenever there is work to do. explain(problem, severity) shows one.
  constructor(program, state, explain) {
    this.#state = state;
    this.#explain = explain;
    this.#engines = { compile: new Engine(program), cost: new Engine(program) };
    for (const side of sides) this.#circuits[side] = new Circuit(byId(side), () => this.#try());
    byId("stop").addEventListener("click", () => this.#press());
    this.#setUpTabs();
  }

  // policyChanged follows any change but the list's. Until the new results come,
  // the old ones stay, dimmed, unless they are of another source altogether.
  policyChanged({ afresh = false } = {}) {
    this.#compiled = null;
    this.#engines.compile.drop("compile");
    this.#engines.compile.drop("try");
    this.#dropCost();
    for (const id of ["outcome", "refusal", "verdict"]) byId(id).classList.add("stale");
    if (afresh) byId("outcome").hidden = true;
    if (afresh) this.#refuse(views.empty("Compiling…"));
    this.#compileSoon();
  }

  listChanged() {
    byId("verdict").classList.add("stale");
    this.#dropCost();
    this.#try();
    this.#measureSoon();
  }

  #dropCost() {
    this.#costIsCurrent = false;
    this.#engines.cost.drop("cost");
    byId("cost").classList.add("stale");
  }

  async #compile() {
    this.#compiled = null;
    this.#dropCost();
    this.#try(); // the verdict need not wait
    const { value, problem } = await this.#run("compile");
    if (problem) this.#refuse(problem.code === "empty" ? views.empty("No policy yet", "Write one, such as Doctor and Age >= 18, or choose an example.") : this.#explain(problem));
    if (problem?.code === "empty") byId("outcome").hidden = true;
    if (!value) return;
    this.#compiled = value;
    for (const side of sides) this.#circuits[side].opened = {};
    show(byId("summary"), views.summary(value, warning => this.#explain(warning, "warning")));
    show(byId("policy-text"), views.output(`The policy, for ${this.#state.target}`, value.output));
    this.#try();
    this.#measure();
  }

  #refuse(why) {
    show(byId("refusal"), why).classList.remove("stale");
    byId("outcome").inert = true;
    byId("outcome").classList.add("stale");
  }

  async #try() {
    const opened = Object.fromEntries(sides.map(side => [side, this.#circuits[side].opened]));
    const { value: trial, problem } = await this.#engines.compile.ask("try", { state: this.#state, opened });
    if (!trial && !problem) return;
    show(byId("verdict"), views.verdict(trial ?? { problem }, this.#state.list)).classList.remove("stale");
    byId("list").setAttribute("aria-invalid", Boolean(trial?.problem));
    if (!trial || !this.#compiled) return;
    if (!trial.drawings.compiled) return this.#compile(); // the worker was replaced

    show(byId("refusal"));
    byId("outcome").hidden = byId("outcome").inert = false;
    byId("outcome").classList.remove("stale");
    const { verdict, drawings } = trial;
    for (const side of sides) {
      const used = drawings[side]?.used;
      this.#circuits[side].draw(drawings[side], count(this.#compiled.shares[side], "share") + (used ? `, ${number(used)} on the path` : ""));
    }
    show(byId("list-text"), verdict && !verdict.unspelled
      ? views.output(`The list, for ${this.#state.target}`, verdict.spelled)
      : html("p.hint", "Try a list to see how this target spells it."));
  }

  // measure fills the cost table, which takes many compiles, only while it is in view.
  async #measure() {
    const panel = byId("cost");
    if (panel.hidden || !this.#compiled || this.#costIsCurrent) return;
    this.#costIsCurrent = true;
    if (!panel.firstChild) show(panel, views.empty("Measuring…"));
    const { value, problem } = await this.#run("cost");
    if (value || problem) show(panel, value ? views.cost(value) : this.#explain(problem)).classList.remove("stale");
  }

  // run asks a long question, and meanwhile offers to stop it.
  async #run(op) {
    const job = (this.#running = { op, stopping: false });
    const bar = byId("busy").querySelector("progress");
    bar.removeAttribute("value");
    show(byId("best"));
    this.#showStop();
    const answer = await this.#engines[op].ask(op, { state: this.#state }, ({ done, shares }) => {
      if (op !== "compile") return;
      bar.value = done;
      show(byId("best"), `${count(shares, "share")} so far`);
    });
    if (this.#running === job) this.#running = null;
    this.#showStop();
    return answer;
  }

  // press first asks for the best so far, which must still be proved; a second
  // press ends the worker. With nothing running, it compiles again.
  #press() {
    const job = this.#running;
    if (!job) return this.policyChanged();
    if (!job.stopping) {
      job.stopping = true;
      this.#engines[job.op].stop(job.op);
      show(byId("best"), "proving the best so far");
      return this.#showStop();
    }
    this.#engines[job.op].drop(job.op, 0);
    const stopped = views.empty("Stopped", "A lower effort is quicker, and so is the abec command.");
    if (job.op === "compile") this.#refuse(stopped);
    else show(byId("cost"), stopped).classList.remove("stale");
  }

  #showStop() {
    const job = this.#running;
    byId("busy").hidden = !job;
    byId("stop").textContent = !job ? "Compile" : job.stopping ? "Stop now" : "Stop";
  }

  #setUpTabs() {
    const tabs = [...byId("tabs").children];
    const choose = chosen => {
      for (const tab of tabs) {
        tab.setAttribute("aria-selected", tab === chosen);
        tab.tabIndex = tab === chosen ? 0 : -1;
        byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
      }
      chosen.focus();
      this.#measure();
    };
    tabs.forEach((tab, i) => {
      tab.addEventListener("click", () => choose(tab));
      tab.addEventListener("keydown", event => {
        const to = { ArrowLeft: i - 1, ArrowRight: (i + 1) % tabs.length, Home: 0, End: -1 }[event.key];
        if (to === undefined) return;
        event.preventDefault();
        choose(tabs.at(to));
      });
    });
  }
}
