"use strict";
// Shows one design. Users' text reaches the page only through textContent.

const byId = (id) => document.getElementById(id);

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

// The first row is the heading.
function addTable(parent, rows) {
  const table = add(add(parent, "div", { class: "wide" }), "table", { class: "numbers" });
  rows.forEach((cells, i) => {
    const row = add(table, "tr");
    for (const text of cells) add(row, i === 0 ? "th" : "td", {}, text);
  });
}

// Stops of the viridis scale, which reads the same with colour blindness and in grey.
const viridis = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function supplyColour(share) {
  const place = Math.min(Math.max(share, 0), 1) * (viridis.length - 1);
  const first = Math.min(Math.floor(place), viridis.length - 2);
  return `rgb(${viridis[first].map((c, i) => Math.round(c + (viridis[first + 1][i] - c) * (place - first)))})`;
}

// Gives a function from a voltage to its place on the scale.
function showScale(front) {
  const [least, high] = front.range;
  const low = least < high ? least : 0;  // A technology may have a single supply.
  byId("scale-low").textContent = `${low} V`;
  byId("scale-high").textContent = `${high} V`;
  byId("scale-bar").style.background = `linear-gradient(to right, ${viridis.map((c) => `rgb(${c})`)})`;
  return (volts) => (volts - low) / (high - low);
}

// One column for each output, the highest on the left.
function columnsOf(outputs) {
  const pitch = Math.max(18, Math.min(56, Math.floor(1190 / outputs)));
  return { pitch, x: (bit) => (outputs - bit - 0.5) * pitch, width: outputs * pitch };
}

// Cells of one level and bit, as in overlapping sub-adders, get a row each.
function rowsOf(cells) {
  const seen = new Map();
  const depth = [];
  const offsets = cells.map(([, , bit, level]) => {
    const offset = seen.get(`${level} ${bit}`) ?? 0;
    seen.set(`${level} ${bit}`, offset + 1);
    depth[level] = Math.max(depth[level] ?? 1, offset + 1);
    return offset;
  });
  const first = [0];
  for (const rows of depth) first.push(first.at(-1) + rows);
  return { count: first.at(-1), of: cells.map((cell, id) => first[cell[3]] + offsets[id]) };
}

function drawAdder({ cells, outputs }, front, point) {
  const svg = byId("adder");
  const { pitch, x, width } = columnsOf(point.wrong_bit_chances.length);
  const rows = rowsOf(cells);
  const isMapped = Array.isArray(cells[0]?.[4]);
  byId("shapes").textContent = isMapped ? "Each box is a library cell, in the column of the highest bit that reaches it."
    : "Hollow cells are off. Squares take the operands, circles are prefix cells, diamonds sum cells. Below them is each output that is not a sum.";
  const rowPitch = Math.max(12, Math.min(pitch, (isMapped ? 1100 : 560) / rows.count));
  const size = Math.min(pitch * 0.34, Math.max(rowPitch * 0.5, 14));
  const onOperands = (id) => !["grey", "black", "sum"].includes(cells[id][1]);  // Library cells are boxes too.
  const y = (id) => 22 + size + rows.of[id] * rowPitch + (onOperands(id) ? 0 : cells[id][1] === "sum" ? size : size / 2);
  const foot = Math.max(22, ...cells.map((cell, id) => y(id))) + size * 1.4 + 14;
  svg.replaceChildren();
  svg.setAttribute("width", width);
  svg.setAttribute("height", foot + 4);
  const wires = cells.flatMap(([, , bit, , ...drivers], id) =>
    drivers.flat().filter((d) => d >= 0).map((d) => `M${x(cells[d][2])} ${y(d)}L${x(bit)} ${y(id)}`));
  outputs.forEach(([word, id], bit) => {
    if (bit < outputs.length - 1) add(svg, "text", { x: x(bit), y: 12 }, bit);
    if (["sum", "xor^carry"].includes(word)) return;
    add(svg, "text", { x: x(bit), y: foot }, pitch < 30 && word === "carry" ? "c" : word);
    if (id >= 0) wires.push(`M${x(cells[id][2])} ${y(id)}L${x(bit)} ${foot - 12}`);
  });
  add(svg, "path", { d: wires.join(""), stroke: "#c4c4c4", fill: "none" });
  const supplyShare = showScale(front);
  cells.forEach(([name, kind, bit], id) => {
    const volts = point.voltages[id];
    const share = supplyShare(volts);
    const s = size;
    const outline = onOperands(id) ? `m${-s} ${-s}h${2 * s}v${2 * s}h${-2 * s}z`
      : kind === "sum" ? `m0 ${-1.35 * s}l${1.35 * s} ${1.35 * s}l${-1.35 * s} ${1.35 * s}l${-1.35 * s} ${-1.35 * s}z`
      : `m${-s} 0a${s} ${s} 0 1 0 ${2 * s} 0a${s} ${s} 0 1 0 ${-2 * s} 0z`;
    const shape = add(svg, "path", { class: "cell", d: `M${x(bit)} ${y(id)}${outline}`, fill: volts > 0 ? supplyColour(share) : "#fff", stroke: "#666" });
    add(shape, "title", {}, `${name} (${kind}): ${volts > 0 ? `${volts} V` : "off"}`);
    if (size < 13 || volts === 0) return;
    add(svg, "text", { x: x(bit), y: y(id) + 4, fill: share > 0.6 ? "#000" : "#fff", "pointer-events": "none" }, volts.toFixed(2));
    // A library cell's name stands under it, without the library's prefix.
    if (isMapped && rowPitch > 2 * s + 10) add(svg, "text", { x: x(bit), y: y(id) + s + 10, style: "font-size: 9px" }, kind.replace(/^.*__|^[^_]*_/, ""));
  });
}

// Bars of [label, chance]. Where they are narrow, only the tallest shows its value.
function drawBars(svg, bars, { pitch, x, width }, colour) {
  const chances = bars.map(([, chance]) => chance);
  const tallest = Math.max(...chances);
  svg.replaceChildren();
  svg.setAttribute("width", width);
  svg.setAttribute("height", 116);
  add(svg, "path", { d: `M0 98H${width}`, stroke: "#999" });
  bars.forEach(([name, chance], i) => {
    const height = chance > 0 ? Math.max(1, (80 * chance) / tallest) : 0;
    const bar = add(svg, "rect", { x: x(i) - pitch * 0.35, y: 98 - height, width: pitch * 0.7, height, fill: colour });
    add(bar, "title", {}, `${name}: ${short(chance)}`);
    add(svg, "text", { x: x(i), y: 112 }, name);
    if (pitch < 44 && (tallest === 0 || i !== chances.indexOf(tallest))) return;
    const label = chance > 0 && chance < 1e-4 ? chance.toExponential(0) : `${Number((100 * chance).toPrecision(2))}%`;
    add(svg, "text", { x: x(i), y: 94 - height }, label);
  });
}

const superscript = (number) => [...String(number)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("");

function drawHistogram({ histogram, error, nominal_error, dies, sampling }) {
  byId("distribution").hidden = !histogram;
  if (!histogram) return;
  byId("distribution-title").textContent = `Distribution of the error${dies ? " on the undisturbed die" : sampling ? " (sampled)" : ""}`;
  const side = (chances, sign) => chances.map((chance, k) => [sign + (k < 13 ? 2 ** k : `2${superscript(k)}`), chance]).filter(([, chance]) => chance > 0);
  const bars = [...side(histogram.negative, "−").reverse(), ["0", 1 - (dies ? nominal_error : error).er], ...side(histogram.positive, "")];
  drawBars(byId("histogram"), bars, { pitch: 46, x: (i) => 46 * (i + 0.5), width: 46 * bars.length }, "#0072B2");
}

function designFile({ cells, preamble }, point) {
  return preamble + point.voltages.map((volts, id) => `  "${cells[id][0]}": ${volts}\n`).join("");
}

function showDesign(drawing, front, index, metric) {
  const isSelected = front.selected?.energy_fj === front.points[index].energy_fj;
  const point = isSelected ? front.selected : front.points[index];
  byId("chosen").textContent = `${front.label}, ${front.title}: point ${index}${isSelected ? " (selected)" : ""}`;
  byId("timing").textContent = drawing.signals ? "" : front.timing[Number(point.timing_closed)] ?? "";
  Object.assign(byId("caveat"), { hidden: !point.caveat, textContent: point.caveat ?? "" });
  byId("figures").replaceChildren();
  addRows(byId("figures"), figuresOf(point, metric));
  byId("drawing-title").textContent = drawing.signals ? "The bits and the mean supply of each signal" : "Supply of each cell, and the chance that each output is wrong";
  byId("scale").hidden = drawing.outputs.length === 0 && !drawing.signals;  // A netlist is not drawn.
  byId("bits").style.display = drawing.signals ? "none" : "";
  if (drawing.signals) {
    drawDatapath(drawing.signals, front);
  } else {
    drawAdder(drawing, front, point);
    drawBars(byId("bits"), point.wrong_bit_chances.map((chance, bit) => [bit, chance]), columnsOf(point.wrong_bit_chances.length), "#D55E00");
  }
  drawResponse(drawing.response);
  drawHistogram(point);
  byId("beside").hidden = !drawing.preamble.includes("inputs/");
  byId("download").onclick = () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([designFile(drawing, point)], { type: "text/yaml" }));
    link.download = `${`${front.label}-${front.strategy}-${index}`.replace(/[^\w]+/g, "-")}.yaml`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  };
}
