// Elements are made only here, and strings become text nodes, never markup.

export const byId = id => document.getElementById(id);

// html("p.note", {title: "…"}, "text", child) makes an element.
export const html = (name, ...rest) => fill(name, tag => document.createElement(tag), rest);
export const svg = (name, ...rest) => fill(name, tag => document.createElementNS("http://www.w3.org/2000/svg", tag), rest);

function fill(name, create, rest) {
  const [tag, ...classes] = name.split(".");
  const element = create(tag);
  if (classes.length) element.classList.add(...classes.filter(Boolean));
  if (rest[0]?.constructor === Object) {
    for (const [key, value] of Object.entries(rest.shift())) {
      if (typeof value === "function") element.addEventListener(key, value);
      else if (value !== undefined) element.setAttribute(key, value);
    }
  }
  return show(element, ...rest);
}

// show replaces an element's children. It flattens arrays and skips what is falsy.
export function show(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

export const number = n => n.toLocaleString("en");
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
export const sentence = text => text.charAt(0).toUpperCase() + text.slice(1);

// debounce returns a function that calls f once it has been left alone for a while.
export function debounce(milliseconds, f) {
  let timer;
  const later = (...args) => {
    clearTimeout(timer);
    timer = setTimeout(f, milliseconds, ...args);
  };
  later.cancel = () => clearTimeout(timer);
  return later;
}

// copy reports whether the browser let it write to the clipboard.
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

// flash shows a word on a button for a moment.
export function flash(button, word) {
  button.dataset.label ??= button.textContent;
  button.textContent = word;
  setTimeout(() => (button.textContent = button.dataset.label), 1500);
}
