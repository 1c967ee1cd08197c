// A textarea with transparent text, over two layers that repeat it: one for the
// colours and one for the findings. Typing, selection and undo stay the browser's.
import { html, show } from "./dom.js";

export class Editor {
  #text = "";
  #colours;
  #marks;

  constructor(root, onChange) {
    this.root = root;
    this.input = root.querySelector("textarea");
    this.#colours = new Layer(root.querySelector(".colours"));
    this.#marks = new Layer(root.querySelector(".marks"));
    this.input.addEventListener("input", () => {
      this.#follow();
      onChange();
    });
    this.input.addEventListener("keydown", event => {
      if (event.key !== "F8") return;
      event.preventDefault();
      const all = this.#marks.ranges;
      const next = all.find(f => f.start > this.input.selectionStart) ?? all[0];
      if (next) this.select(next.start, next.end);
    });
  }

  get text() {
    return this.#text;
  }

  // load starts afresh, with nothing to undo.
  load(text) {
    this.input.value = text;
    this.#text = this.input.value;
    this.input.setSelectionRange(0, 0);
    this.root.scrollTop = 0;
    this.setHighlights([]);
    this.setFindings([]);
  }

  // replace is an edit that can be undone, which only execCommand offers.
  replace(start, end, text) {
    this.input.focus();
    this.input.setSelectionRange(start, end);
    if (start === end && !text) return;
    if (document.execCommand(text ? "insertText" : "delete", false, text)) return;
    this.input.setRangeText(text, start, end, "end");
    this.input.dispatchEvent(new Event("input"));
  }

  // rewrite replaces only the part that differs.
  rewrite(text) {
    const { start, oldEnd, newEnd } = difference(this.#text, text);
    if (text !== this.#text) this.replace(start, oldEnd, text.slice(start, newEnd));
  }

  select(start, end = start) {
    this.input.focus({ preventScroll: true });
    this.input.setSelectionRange(start, end);
    this.#colours.lineAt(start).element.scrollIntoView({ block: "nearest" });
  }

  goToLine(line) {
    this.select(this.#colours.lines[line - 1]?.start ?? this.#text.length);
  }

  setHighlights(highlights) {
    this.#colours.draw(this.#text, highlights);
  }

  setFindings(findings) {
    this.#marks.draw(this.#text, findings.map(f => ({ ...f, class: f.severity, note: f.message })));
  }

  findingsAt(offset) {
    return this.#marks.ranges.filter(f => f.start <= offset && offset <= f.end);
  }

  // offsetAt returns the start of the token at a point of the window, if there is one.
  offsetAt(x, y) {
    const token = document.elementsFromPoint(x, y).find(e => e.dataset.column);
    const line = token && [...this.#colours.lines, ...this.#marks.lines].find(l => l.element === token.parentNode);
    return line && line.start + Number(token.dataset.column);
  }

  // boxAt returns where an offset is in the window.
  boxAt(offset) {
    const line = this.#colours.lineAt(offset);
    const nodes = document.createTreeWalker(line.element, NodeFilter.SHOW_TEXT);
    for (let left = offset - line.start, node; (node = nodes.nextNode()); left -= node.length) {
      if (left > node.length) continue;
      const range = new Range();
      range.setStart(node, left);
      return range.getClientRects()[0] ?? line.element.getBoundingClientRect();
    }
    return line.element.getBoundingClientRect();
  }

  // follow moves the ranges along with an edit, until new ones arrive.
  #follow() {
    const { start, oldEnd, newEnd } = difference(this.#text, this.input.value);
    const by = newEnd - oldEnd;
    const move = r => (r.end <= start ? [r] : r.start >= oldEnd ? [{ ...r, start: r.start + by, end: r.end + by }] : []);
    this.#text = this.input.value;
    for (const layer of [this.#colours, this.#marks]) layer.draw(this.#text, layer.ranges.flatMap(move));
  }
}

// difference finds the one stretch that was replaced. It splits no surrogate pair.
function difference(before, after) {
  const inPair = (text, at) => text.codePointAt(at - 1) > 0xffff;
  let start = 0, oldEnd = before.length, newEnd = after.length;
  while (start < oldEnd && start < newEnd && before[start] === after[start]) start++;
  if (inPair(before, start)) start--;
  while (oldEnd > start && newEnd > start && before[oldEnd - 1] === after[newEnd - 1]) oldEnd--, newEnd--;
  if (inPair(before, oldEnd)) oldEnd++, newEnd++;
  return { start, oldEnd, newEnd };
}

// A Layer shows a text with some ranges of it marked. It redraws only changed lines.
class Layer {
  ranges = [];
  lines = [];

  constructor(element) {
    this.element = element;
  }

  lineAt(offset) {
    return this.lines.findLast(line => line.start <= offset);
  }

  // draw takes ranges in order of their starts. Where two overlap, the first shows.
  draw(text, ranges) {
    const old = this.lines;
    let start = 0, next = 0, open = [];
    this.ranges = ranges;
    this.lines = text.split("\n").map((content, i) => {
      const end = start + content.length;
      open = open.filter(r => r.end > start);
      while (next < ranges.length && ranges[next].start <= end) open.push(ranges[next++]);
      const pieces = open.map(r => [Math.max(r.start - start, 0), Math.min(r.end, end) - start, r.class, r.start >= start && r.note]);
      const line = { start, key: content + "\n" + JSON.stringify(pieces), element: old[i]?.element ?? this.element.appendChild(html("div")) };
      if (line.key !== old[i]?.key) drawLine(line.element, content, pieces);
      start = end + 1;
      return line;
    });
    for (const line of old.slice(this.lines.length)) line.element.remove();
  }
}

function drawLine(element, content, pieces) {
  const children = [];
  let at = 0;
  for (const [start, end, name] of pieces) {
    const from = Math.max(start, at);
    if (end <= from) continue;
    children.push(content.slice(at, from), html(`span.${name}`, { "data-column": from }, content.slice(from, end)));
    at = end;
  }
  const noted = pieces.filter(([, , , note]) => note);
  const [, , severity, note] = noted.find(([, , name]) => name === "error") ?? noted[0] ?? [];
  element.className = severity ?? "";
  show(element, children, content.slice(at), note && html("i", note));
}
