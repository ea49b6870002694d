"use strict";
// Builds the page. Users' text reaches it only through textContent.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function addRows(table, rows) {
  for (const [name, text] of rows) {
    const row = add(table, "tr");
    add(row, "th", { scope: "row" }, name);
    add(row, "td", {}, text);
  }
}

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

// The first row is the heading. A cell is a text, or {text, onClick}.
function addTable(parent, rows) {
  const table = add(add(parent, "div", { class: "wide" }), "table", { class: "numbers" });
  rows.forEach((cells, i) => {
    const row = add(table, "tr");
    for (const cell of cells) {
      const node = add(row, i === 0 ? "th" : "td", {}, cell.onClick ? "" : cell);
      if (cell.onClick) add(node, "button", { type: "button" }, cell.text).onclick = cell.onClick;
    }
  });
  return table;
}

// Phones hide their scroll bars, so words say that there is more.
function markCutParts() {
  for (const cue of document.querySelectorAll(".cue")) cue.remove();
  for (const part of document.querySelectorAll(".wide")) {
    const isCut = part.scrollWidth > part.clientWidth + 1;
    part.tabIndex = isCut ? 0 : -1;
    if (isCut) part.before(add(part.parentNode, "p", { class: "hint cue" }, "Scroll sideways for more →"));
  }
}

function download(name, extension, type, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = `${name.replace(/[^\w]+/g, "-")}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}
