// Turns the engine's answers into elements.
import { copy, count, flash, html, number, sentence } from "./dom.js";

// The most that is shown of things that have no bound.
const maxFindings = 100, maxTests = 12, maxText = 100_000;

export const problemText = ({ message, hint }) => [html("p", message), hint && html("p.hint", hint)];

const lists = { "<list>": "the list", "<given>": "the given values" };

// where names the place of a problem that is not in the source.
const where = ({ file, line, column }) => (file in lists ? `${lists[file]}, column ${column}` : `${file}:${line}`);

// problem shows a refusal or a warning. place may stand for its position.
export function problem(p, severity = "error", place = p.line && html("span.place", where(p))) {
  return html(`div.problem.${severity}`, place, html("div", problemText(p)));
}

export const lineButton = (line, click) => html("button.place", { click }, `line ${line}`);

export const empty = (text, detail) => html("p.empty", text, detail && html("small", detail));

export function findings(all, onSelect, onFix) {
  const items = all.slice(0, maxFindings).map(f => html(`li.problem.${f.severity}`,
    lineButton(f.line, () => onSelect(f)),
    html("div",
      html("p", f.message, " ", html("small", `${f.severity}: ${f.code}`)),
      f.hint && html("p.hint", f.hint),
      f.fix && html("button.fix", { click: () => onFix(f.fix) }, sentence(f.fix.title), !f.fix.safe && html("small", " may change the meaning")))));
  return [items, all.length > maxFindings && html("li.problem", `and ${number(all.length - maxFindings)} more`)];
}

export function tally(all) {
  const errors = all.filter(f => f.severity === "error").length, warnings = all.length - errors;
  return [errors && count(errors, "error"), warnings && count(warnings, "warning")].filter(Boolean).join(", ") || "No findings";
}

export const imports = all => all.map(({ name, text }) => html("details", html("summary", "Imports ", html("code", name)), html("pre", text)));

export const tests = (all, onPick) => all.slice(0, maxTests).map(({ list, allows }, i) =>
  html(`button.chip.${allows ? "allows" : "denies"}`, { title: list, value: list, click: () => onPick(list) }, `${i + 1} ${allows ? "allows" : "denies"}`));

export function verdict({ verdict: v, problem: p }, list) {
  if (p) return problem(p);
  if (!v) return html("p.hint", list.trim() ? "There is no policy to try it on." : "Type a list to see the verdict, and the path that it satisfies.");
  return [
    html(`div.verdict.${v.allowed ? "allowed" : "denied"}`, html("b", v.allowed ? "Allowed" : "Denied"), html("ul", v.reasons?.map(reason => html("li", reason)))),
    v.warnings?.map(w => problem(w, "warning")),
    v.unspelled && problem(v.unspelled, "warning"),
  ];
}

export function summary(c, warning) {
  const { written, compiled } = c.shares;
  const rows = [["stock OpenABE", c.stock], ["as written", written], ["compiled", compiled]].filter(([, shares]) => shares);
  const most = Math.max(...rows.map(([, shares]) => shares));
  const bars = rows.map(([name, shares]) => {
    const bar = html("i");
    bar.style.width = `${(100 * shares) / most}%`;
    return [html("dt", name), html("dd", html("span", bar), number(shares))];
  });
  return [
    html("div",
      html("p.shares", written !== compiled && `${number(written)} → `, html("b", number(compiled)), html("small", compiled === 1 ? " share" : " shares")),
      html("p.badges",
        c.proved ? html("span.good", "proved equivalent") : html("span", "not proved"),
        c.optimalAmong && html("span.good", `optimal among ${c.optimalAmong} in this encoding`),
        c.stopped && html("span", "stopped early"))),
    html("dl", bars),
    c.warnings?.map(warning),
    c.notes?.map(note => html("p.hint.note", sentence(note) + ".")),
  ];
}

export function output(title, text) {
  const button = html("button", { "aria-label": `Copy: ${title}`, click: async () => flash(button, (await copy(text)) ? "Copied" : "Not allowed") }, "Copy");
  return [
    html("h2", title, button),
    html("pre", text.slice(0, maxText)),
    text.length > maxText && html("p.hint", `These are the first ${number(maxText)} of ${count(text.length, "character")}. Copy takes them all.`),
  ];
}

const modes = { kp: "key-policy", cp: "ciphertext-policy" };
const origins = { given: "the list being tried", test: "a test's list", example: "a list that the policy allows" };

export function cost(report) {
  const figures = size => [size.shares, size.attributes, size.key_bytes, size.header_bytes].map(n => html("td", number(n)));
  const row = r => html(`tr.${r.in_use ? "in-use" : ""}`,
    html("th", { scope: "row" }, r.encoding, r.in_use && html("small", " in use")),
    r.refusal ? html("td.refused", { colspan: 4 }, r.refusal) : figures(r));
  const body = mode => html("tbody",
    html("tr", html("th.mode", { scope: "rowgroup", colspan: 5 }, modes[mode])),
    report.rows.filter(r => r.mode === mode).map(row),
    report.advice.filter(a => a.mode === mode).map(a => html("tr", html("th", { scope: "row" }, "as below"), figures(a))));
  const over = `over a key and ${count(report.files, "file")}`;
  return [
    html("p.hint", `The exact sizes of a native key and of a file's header, with ${origins[report.list_origin]}: `, html("code", report.list)),
    html("table",
      html("thead", html("tr", ["encoding", "shares", "attributes", "key bytes", "header bytes"].map(name => html("th", { scope: "col" }, name)))),
      Object.keys(modes).map(body)),
    report.advice.map(a => [
      html("p", `In ${modes[a.mode]} mode, ${a.saved_bytes ? `to save ${count(a.saved_bytes, "byte")} ${over}` : "to fit at all"}, declare:`),
      html("pre", a.declare.join("\n")),
    ]),
    !report.advice.length && html("p.hint", `No other declarations were found that save 1% ${over}.`),
    report.notes.map(note => html("p.hint", sentence(note) + ".")),
  ];
}
