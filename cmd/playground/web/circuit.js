// Shows what the Go package drawing has laid out, as a tree that keys can walk.
import { html, show, svg } from "./dom.js";

const boxHeight = 18;
const lights = { used: "on the satisfied path", holds: "satisfied" };

export class Circuit {
  // opened holds, by ID, the boxes that the reader has opened or folded.
  opened = {};
  #boxes = [];
  #items = [];
  #current = "";
  #canvas;
  #caption;
  #onToggle;

  constructor(figure, onToggle) {
    this.#canvas = figure.querySelector(".canvas");
    this.#caption = figure.querySelector("figcaption");
    this.#onToggle = onToggle;
    this.#canvas.addEventListener("keydown", event => this.#press(event));
  }

  draw(drawing, caption) {
    show(this.#caption.lastChild, caption);
    if (!drawing) return show(this.#canvas, html("p.empty", "Too large to write out."));

    const { width, height, boxes } = drawing;
    const focused = this.#canvas.contains(document.activeElement);
    this.#boxes = boxes;
    this.#items = boxes.map((box, i) => this.#item(box, i));
    const wires = lit => svg(`path.wire.${lit ? "used" : ""}`, {
      d: boxes.filter(box => box.parent >= 0 && (box.light === "used") === lit).map(box => wire(boxes[box.parent], box)).join(""),
    });
    const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "tree", "aria-label": this.#caption.textContent }, wires(false), wires(true), this.#items);
    // It shrinks a little to fit, and then scrolls.
    picture.style.width = `clamp(${width * 0.82}px, 100%, ${width}px)`;
    const { scrollLeft, scrollTop } = this.#canvas;
    show(this.#canvas, picture).scrollTo(scrollLeft, scrollTop);
    this.#moveTo(Math.max(0, boxes.findIndex(box => box.id === this.#current)), focused);
    if (!focused) this.#reveal();
  }

  // reveal scrolls to the satisfied path, if no leaf of it is in view.
  #reveal() {
    const view = this.#canvas.getBoundingClientRect();
    const leaves = [...this.#canvas.querySelectorAll(".leaf.used")].map(leaf => leaf.getBoundingClientRect());
    if (!leaves.length || leaves.some(leaf => leaf.top >= view.top && leaf.bottom <= view.bottom)) return;
    this.#canvas.scrollBy(0, leaves[0].top - view.top - view.height / 2);
  }

  #item(box, i) {
    const gate = box.kind !== "leaf";
    return svg(`g.box.${box.kind}.${box.light}.${box.folded ? "folded" : ""}`, {
      transform: `translate(${box.x} ${box.y})`,
      role: "treeitem",
      tabindex: -1,
      "aria-level": box.depth + 1,
      "aria-expanded": gate ? !box.folded : undefined,
      "aria-label": [box.title.split("\n")[0], lights[box.light]].filter(Boolean).join(", "),
      click: () => {
        this.#moveTo(i, true);
        this.#toggle(box);
      },
    },
    svg("title", box.title),
    svg("rect", { y: -boxHeight / 2, width: box.width, height: boxHeight, rx: gate ? boxHeight / 2 : 3 }),
    svg("text", { x: box.width / 2 }, box.label));
  }

  #toggle(box) {
    if (box.kind === "leaf") return;
    this.opened[box.id] = box.folded;
    this.#onToggle();
  }

  #moveTo(i, focus) {
    if (!this.#items[i]) return;
    this.#canvas.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
    this.#items[i].setAttribute("tabindex", 0);
    this.#current = this.#boxes[i].id;
    if (focus) this.#items[i].focus();
  }

  #press(event) {
    const i = this.#items.indexOf(event.target), box = this.#boxes[i];
    if (!box || event.altKey || event.ctrlKey || event.metaKey) return;
    const open = box.kind !== "leaf" && !box.folded;
    const go = j => this.#moveTo(j, true), toggle = () => this.#toggle(box);
    const action = {
      ArrowDown: () => go(i + 1),
      ArrowUp: () => go(i - 1),
      ArrowRight: () => (open ? go(i + 1) : toggle()),
      ArrowLeft: () => (open ? toggle() : go(box.parent)),
      Home: () => go(0),
      End: () => go(this.#boxes.length - 1),
      Enter: toggle,
      " ": toggle,
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}

// wire goes from a gate to an argument, with a rounded corner.
function wire(from, to) {
  const left = from.x + from.width, middle = (left + to.x) / 2;
  const bend = Math.sign(to.y - from.y) * Math.min(4, Math.abs(to.y - from.y));
  return `M${left} ${from.y}H${middle}V${to.y - bend}q0 ${bend} 4 ${bend}H${to.x}`;
}
