// Draws one design, and lists its figures.

// Stops of the viridis scale, which reads the same with colour blindness and in grey.
const viridis = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

function supplyColour(share) {
  const place = Math.min(Math.max(share, 0), 1) * (viridis.length - 1);
  const first = Math.min(Math.floor(place), viridis.length - 2);
  return `rgb(${viridis[first].map((c, i) => Math.round(c + (viridis[first + 1][i] - c) * (place - first)))})`;
}

// The colours span the design's own supplies, so that two rails differ however near they are. Gives a function from a voltage to
// its place on the scale.
function showScale(point) {
  const rails = [...new Set(point.voltages)].filter((volts) => volts > 0).sort((a, b) => a - b);
  const hasFew = rails.length <= mostListedRails;
  const shareOf = (volts) => (rails.length < 2 ? 0.4 : hasFew ? rails.indexOf(volts) / (rails.length - 1) : (volts - rails[0]) / (rails.at(-1) - rails[0]));
  const scale = emptied("scale");
  for (const volts of hasFew ? rails : [rails[0], rails.at(-1)]) {
    const entry = add(scale, "span");
    add(entry, "i").style.background = supplyColour(shareOf(volts));
    const cells = point.voltages.filter((own) => own === volts).length;
    add(entry, "span", {}, `${voltsText(volts)} V${hasFew ? `: ${cells} ${cells === 1 ? "cell" : "cells"}` : ""}`);
    if (!hasFew && volts === rails[0]) add(scale, "i", { style: `width: 160px; background: linear-gradient(to right, ${viridis.map((c) => `rgb(${c})`)})` });
  }
  return shareOf;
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

function drawAdder({ cells, outputs }, point) {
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
  const supplyShare = showScale(point);
  cells.forEach(([name, kind, bit], id) => {
    const volts = point.voltages[id];
    const share = supplyShare(volts);
    const s = size;
    const outline = onOperands(id) ? `m${-s} ${-s}h${2 * s}v${2 * s}h${-2 * s}z`
      : kind === "sum" ? `m0 ${-1.35 * s}l${1.35 * s} ${1.35 * s}l${-1.35 * s} ${1.35 * s}l${-1.35 * s} ${-1.35 * s}z`
      : `m${-s} 0a${s} ${s} 0 1 0 ${2 * s} 0a${s} ${s} 0 1 0 ${-2 * s} 0z`;
    const shape = add(svg, "path", { class: "cell", d: `M${x(bit)} ${y(id)}${outline}`, fill: volts > 0 ? supplyColour(share) : "#fff", stroke: "#666" });
    add(shape, "title", {}, `${name} (${kind}): ${volts > 0 ? `${voltsText(volts)} V` : "off"}`);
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

function drawHistogram({ histogram, error, nominal_error, dies, sampling }) {
  byId("distribution").hidden = !histogram;
  if (!histogram) return;
  byId("distribution-title").textContent = `Distribution of the error${dies ? " on the undisturbed die" : sampling ? " (sampled)" : ""}`;
  const side = (chances, sign) => chances.map((chance, k) => [sign + (k < 13 ? 2 ** k : `2${superscript(k)}`), chance]).filter(([, chance]) => chance > 0);
  const bars = [...side(histogram.negative, "−").reverse(), ["0", 1 - (dies ? nominal_error : error).er], ...side(histogram.positive, "")];
  drawBars(byId("histogram"), bars, { pitch: 46, x: (i) => 46 * (i + 0.5), width: 46 * bars.length }, "#0072B2");
}

function showDesignDetails(panel, place) {
  const [front, point] = [frontAt(panel, place.curve), pointAt(panel, place)];
  const drawing = data.drawings[point.drawing];
  byId("timing").textContent = drawing.signals ? "" : front.timing[Number(point.timing_closed)] ?? "";
  addRows(emptied("figures"), figuresOf(point, panel.metric, shownFigures(panel, place)));
  byId("drawing-title").textContent = drawing.signals ? "The bits and the supplies of each signal" : "Supply of each cell, and the chance that each output is wrong";
  byId("bits").style.display = drawing.signals ? "none" : "";
  if (drawing.signals) {
    drawDatapath(drawing.signals, point);
  } else {
    drawAdder(drawing.outputs.length > 0 ? drawing : { cells: [], outputs: [] }, point);
    drawBars(byId("bits"), point.wrong_bit_chances.map((chance, bit) => [bit, chance]), columnsOf(point.wrong_bit_chances.length), "#D55E00");
  }
  byId("shapes").hidden = drawing.outputs.length === 0 && !drawing.signals;  // A netlist is not drawn.
  drawResponse(drawing.response);
  drawHistogram(point);
}
