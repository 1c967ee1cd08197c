// The editor's two popups: completions, and what is at the pointer or the cursor.
import { byId, debounce, html, show } from "./dom.js";
import { problemText } from "./views.js";

// assist adds both to an editor. ask(op, at) puts a question about a place.
export function assist(editor, ask) {
  const popups = [completions(editor, ask), tips(editor, ask)];
  const close = () => popups.forEach(closeOne => closeOne());
  editor.input.addEventListener("blur", close);
  editor.input.addEventListener("pointerdown", close);
  editor.input.addEventListener("keydown", event => event.key === "Escape" && close());
  editor.root.addEventListener("wheel", close, { passive: true });
}

// place shows a popup under a box, or above it where there is no room.
function place(popup, box) {
  popup.hidden = false;
  popup.style.left = "0";
  const { width, height } = popup.getBoundingClientRect();
  const above = box.bottom + height + 8 > innerHeight && box.top > height;
  popup.style.left = `${scrollX + Math.max(4, Math.min(box.left, document.documentElement.clientWidth - width - 4))}px`;
  popup.style.top = `${scrollY + (above ? box.top - height - 4 : box.bottom + 4)}px`;
}

function completions(editor, ask) {
  const { input } = editor, list = byId("words");
  let offer, chosen, turn = 0;

  function close() {
    turn++;
    list.hidden = true;
    input.removeAttribute("aria-activedescendant");
  }

  async function open(asked) {
    const mine = ++turn, at = input.selectionEnd;
    const { value } = await ask("complete", at);
    if (mine !== turn || at !== input.selectionEnd) return;
    // After a whole word, Enter must start a line.
    const whole = value?.words?.some(word => word.text === editor.text.slice(value.start, value.end));
    if (!value?.words || (!asked && (whole || value.start === value.end))) return close();
    offer = value;
    show(list, offer.words.map((word, i) =>
      html("li", { id: `word-${i}`, role: "option", click: () => accept(i) }, html(`span.${word.class}`, word.text), html("small", word.detail || word.class))));
    place(list, editor.boxAt(offer.start));
    choose(0);
  }

  function choose(i) {
    chosen = (i + offer.words.length) % offer.words.length;
    [...list.children].forEach((item, j) => item.setAttribute("aria-selected", j === chosen));
    list.children[chosen].scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", `word-${chosen}`);
  }

  function accept(i) {
    editor.replace(offer.start, offer.end, offer.words[i].text);
    close();
  }

  list.addEventListener("mousedown", event => event.preventDefault()); // the editor keeps the focus
  input.addEventListener("input", event => {
    close();
    if (event.inputType === "insertText" && /^[\p{L}_.:"]$/u.test(event.data ?? "")) open(false);
  });
  input.addEventListener("keydown", event => {
    if (event.isComposing) return;
    const keys = { ArrowDown: () => choose(chosen + 1), ArrowUp: () => choose(chosen - 1), Enter: () => accept(chosen), Tab: () => accept(chosen) };
    const action = event.ctrlKey && event.key === " " ? () => open(true) : !list.hidden && !event.shiftKey && keys[event.key];
    if (!action) return close();
    event.preventDefault();
    action();
  });
  return close;
}

function tips(editor, ask) {
  const { input } = editor, tip = byId("tip");
  let turn = 0, pointed;

  function close() {
    turn++;
    openSoon.cancel();
    tip.hidden = true;
  }

  async function open(at) {
    const mine = ++turn;
    const { value: sections = [] } = await ask("hover", at);
    const findings = editor.findingsAt(at);
    if (mine !== turn || sections.length + findings.length === 0) return;
    place(show(tip,
      findings.map(f => html(`div.problem.${f.severity}`, problemText(f))),
      sections.map(({ code, text }) => html("div", code && html("pre", code), text && html("p", text))),
    ), editor.boxAt(at));
  }
  const openSoon = debounce(350, open);

  input.addEventListener("mousemove", event => {
    const at = event.buttons ? undefined : editor.offsetAt(event.clientX, event.clientY);
    if (at === pointed) return;
    close();
    if ((pointed = at) !== undefined) openSoon(at);
  });
  input.addEventListener("mouseleave", () => {
    pointed = undefined;
    close();
  });
  input.addEventListener("keydown", event => {
    close();
    if (event.key !== "i" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    open(input.selectionStart);
  });
  return close;
}
