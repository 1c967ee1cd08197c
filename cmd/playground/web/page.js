// Holds the state, and connects it to the controls, the address and the results.
import { assist } from "./assist.js";
import { byId, copy, debounce, flash, html, sentence, show } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine, loadProgram } from "./engine.js";
import { Results } from "./results.js";
import * as views from "./views.js";

// state is the Go type engine.State. Each field has a control of the same ID.
const state = {};
const menus = ["name", "dialect", "target", "encoding", "effort"];
// drafts keeps the edits to each example while another is open.
const drafts = new Map();
let engine, editor, results, examples;
let outline = {};

const ask = (op, details) => engine.ask(op, { state, ...details });
const example = () => examples.find(e => e.name === state.name);
const notify = text => show(byId("notice"), text && sentence(text) + ".");
const option = (value, label = value) => html("option", { value }, label);

function open(next) {
  if (state.name) drafts.set(state.name, { ...state });
  Object.assign(state, next);
  editor.load(state.source);
  for (const id of [...menus, "list", "given"]) byId(id).value = state[id];
  for (const id of ["source", "list", "given"]) state[id] = byId(id).value; // as the browser changed line ends
  byId("giving").open = state.given !== "";
  show(byId("findings"));
  refresh({ afresh: true });
}

// edited follows whatever the user does. The address never holds an outdated state,
// and gets a policy only on request, since browsers may send their history away.
function edited() {
  notify();
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  saveSoon();
}

const saveSoon = debounce(300, save);

function save() {
  try {
    sessionStorage.setItem("state", JSON.stringify(state));
  } catch {
    // Storage is full or forbidden; a reload then starts afresh.
  }
}

function saved() {
  try {
    const last = JSON.parse(sessionStorage.getItem("state"));
    return examples.some(e => e.name === last.name) ? last : undefined;
  } catch {
    return undefined;
  }
}

function refresh(how) {
  byId("reset").hidden = !example().source || state.source === example().source;
  engine.drop("findings");
  byId("findings").inert = true; // their places are out of date
  lintSoon();
  results.policyChanged(how);
  return updateOutline();
}

async function updateOutline() {
  const { value } = await ask("outline");
  if (!value) return false;
  const { highlights = [], policies = [], imports = [], tests = [] } = value;
  if (JSON.stringify(value.imports) !== JSON.stringify(outline.imports)) show(byId("imports"), views.imports(imports));
  outline = value;
  editor.setHighlights(highlights);
  show(byId("policy"), policies.map(name => option(name))).value = outline.policy;
  byId("policies").hidden = policies.length < 2;
  show(byId("tests"), tests.length > 0 && html("span", "Tests"), views.tests(tests, list => enter("list", list)));
  markTest();
  return true;
}

function markTest() {
  for (const chip of byId("tests").querySelectorAll("button")) chip.setAttribute("aria-pressed", chip.value === state.list);
}

const lintSoon = debounce(200, async () => {
  const { value: all, problem } = await ask("findings");
  if (!all && !problem) return;
  const select = f => editor.select(f.start, f.end), fix = f => editor.replace(f.start, f.end, f.text);
  editor.setFindings(all ?? []);
  show(byId("findings"), all ? views.findings(all, select, fix) : html("li", views.problem(problem))).inert = false;
  show(byId("tally"), all ? views.tally(all) : "Not checked");
});

// enter types into a field on the user's behalf.
function enter(id, text) {
  byId(id).value = text;
  byId(id).dispatchEvent(new Event("input"));
}

// explain shows a problem with the way to its cause, or to a remedy.
function explain(problem, severity) {
  const place = problem.file === state.name && problem.line ? views.lineButton(problem.line, () => editor.goToLine(problem.line)) : undefined;
  const element = views.problem(problem, severity, place);
  if (["unresolved-relation", "not-monotone"].includes(problem.code)) {
    byId("giving").open = true;
    if (outline.given) element.lastChild.append(html("button.fix", { click: () => enter("given", outline.given) }, "Give it one side of its first test"));
  }
  return element;
}

// choosePolicy brings the lists along, unless they are the user's own.
async function choosePolicy() {
  const ownList = state.list && !outline.tests?.some(test => test.list === state.list);
  const ownGiven = state.given && state.given !== outline.given;
  state.policy = byId("policy").value;
  edited();
  if (!(await refresh())) return;
  if (!ownGiven && state.given !== outline.given) {
    byId("given").value = state.given = outline.given;
    byId("giving").open = state.given !== "";
    if (!(await refresh())) return;
  }
  if (!ownList) enter("list", outline.tests?.[0].list ?? "");
}

async function format() {
  const before = state.source;
  const { value, problem } = await ask("format");
  if (problem) notify(`not formatted: ${problem.message}`);
  if (value === undefined || state.source !== before) return;
  if (value === before) return flash(byId("format"), "Already tidy");
  byId("dialect").value = state.dialect = example().dialect; // other dialects are converted
  editor.rewrite(value);
}

async function share() {
  const { value, problem } = await ask("link");
  if (problem) notify(problem.message);
  if (!value) return;
  history.replaceState(null, "", `#${value}`);
  if (await copy(location.href)) flash(byId("share"), "Copied");
  else notify("the link is in the address bar; the browser did not allow copying it");
}

// follow opens the state in the address, and reports whether there was one.
async function follow() {
  if (!location.hash) return false;
  const { value, problem } = await ask("restore", { link: location.hash.slice(1) });
  notify(problem?.message);
  if (value) open(value);
  return Boolean(value);
}

function connect() {
  const on = (id, type, action) => byId(id).addEventListener(type, action);
  const bind = (id, type, then) => on(id, type, () => {
    state[id] = byId(id).value;
    edited();
    then();
  });
  for (const id of ["dialect", "target", "encoding", "effort"]) bind(id, "change", refresh);
  bind("given", "input", refresh);
  bind("list", "input", () => {
    markTest();
    results.listChanged();
  });
  on("name", "change", () => {
    const name = byId("name").value, { target, encoding, effort } = state;
    open({ ...(drafts.get(name) ?? examples.find(e => e.name === name)), target, encoding, effort });
    edited();
  });
  on("policy", "change", choosePolicy);
  on("reset", "click", () => {
    byId("dialect").value = state.dialect = example().dialect;
    editor.rewrite(example().source);
  });
  on("format", "click", format);
  on("share", "click", share);
  addEventListener("hashchange", follow);
  addEventListener("pagehide", save);
}

async function start() {
  const program = await loadProgram();
  engine = new Engine(program);
  const { value: choices, problem } = await ask("choices");
  if (problem) throw new Error(problem.message);
  examples = choices.examples;
  show(byId("name"), examples.map(e => option(e.name, e.source ? e.name : "your own")));
  show(byId("encoding"), option("", "default"), choices.encodings.map(name => option(name)));
  for (const id of ["dialect", "target", "effort"]) show(byId(id), choices[id + "s"].map(name => option(name)));

  editor = new Editor(byId("editor"), () => {
    state.source = editor.text;
    edited();
    refresh();
  });
  assist(editor, (op, at) => ask(op, { at }));
  results = new Results(program, state, explain);
  if (!(await follow())) open({ ...examples[0], ...saved() });
  connect();
  byId("loading").remove();
  byId("share").disabled = document.querySelector("main").hidden = false;
}

start().catch(error => show(byId("loading"), "The playground could not start.", html("small", error.message)));
