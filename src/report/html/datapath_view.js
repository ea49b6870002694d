// Draws a datapath's graph, from its inputs on the left to its outputs on the right.

const signalBox = { width: 84, height: 60, pitchX: 118, pitchY: 86 };

// The boxes stand on a grid, and a wire keeps to the gaps between them. Each source has its own track there, as far as they last.
function wirePath(from, to, track) {
  const { width, height, pitchX } = signalBox;
  const [x1, y1, y2] = [from.x + width, from.y + height / 2, to.y + height / 2];
  const [out, lane, back] = [x1 + 4 + 3 * track, to.y - 6 - 3 * track, to.x - 8 - 2 * track];
  return to.x - from.x === pitchX ? `M${x1} ${y1}H${out}V${y2}H${to.x}` : `M${x1} ${y1}H${out}V${lane}H${back}V${y2}H${to.x}`;
}

function drawSignal(svg, { name, kind, low, end, width, supplies }, { x, y }, supplyShare) {
  const cells = supplies.reduce((sum, [, count]) => sum + count, 0);
  const bits = low < end ? (low + 1 < end ? `bits ${end - 1}:${low}` : `bit ${low}`) : cells > 0 ? `${cells} cells` : "no data";
  const group = add(svg, "g", { class: "signal", opacity: low < end || cells > 0 ? 1 : 0.45 });
  add(group, "title", {}, `${name} (${kind}): ${bits}${supplies.map(([volts, count]) => `; ${count} cells at ${voltsText(volts)} V`).join("")}`);
  add(group, "rect", { class: "box", x, y, width: signalBox.width, height: signalBox.height, rx: ["input", "output"].includes(kind) ? 12 : 2, fill: "#fff", stroke: "#666" });
  if (kind === "register") add(group, "path", { d: `M${x + signalBox.width} ${y}v${signalBox.height}`, stroke: "#000", "stroke-width": 4 });
  const label = (text, down) => add(group, "text", { x: x + signalBox.width / 2, y: y + down }, text);
  label(name.length > 11 ? `${name.slice(0, 10)}…` : name, 13).setAttribute("font-weight", 600);
  label(bits, 25);
  const bar = { x: x + 9, y: y + 28, width: signalBox.width - 18, height: 4 };
  add(group, "rect", { ...bar, fill: "none", stroke: "#444" });
  add(group, "rect", { ...bar, x: bar.x + (bar.width * (width - end)) / width, width: (bar.width * (end - low)) / width, fill: "#444" });
  if (cells === 0) return;
  const ends = [...new Set([supplies[0][0], supplies.at(-1)[0]])];
  label(`${ends.map(voltsText).join(supplies.length > 2 ? "–" : ", ")} V`, 45).style.fontSize = "10px";
  let left = bar.x;
  for (const [volts, count] of supplies) {
    add(group, "rect", { class: "cell", x: left, y: y + 48, width: (bar.width * count) / cells, height: 8, fill: supplyColour(supplyShare(volts)) });
    left += (bar.width * count) / cells;
  }
}

function drawDatapath(signals, point) {
  const svg = emptied("adder");
  const supplyShare = showScale(point);
  const filled = [];
  const places = signals.map(({ depth }) => {
    filled[depth] = (filled[depth] ?? 0) + 1;
    return { x: 24 + depth * signalBox.pitchX, y: 24 + (filled[depth] - 1) * signalBox.pitchY };
  });
  byId("shapes").textContent = "The thin bar shows the bits that carry data, the highest on the left. The thick one shares a signal's cells out by supply. A heavy right edge is a register, and round boxes are ports.";
  svg.setAttribute("width", Math.max(...places.map(({ x }) => x)) + signalBox.pitchX);
  svg.setAttribute("height", Math.max(...places.map(({ y }) => y)) + signalBox.height + 8);
  const hasData = ({ low, end }) => low < end;
  signals.forEach((signal, id) => {
    for (const source of signal.sources.filter((own) => hasData(signal) && hasData(signals[own]))) {
      add(svg, "path", { class: "wire", d: wirePath(places[source], places[id], source % 5), stroke: "#888", fill: "none" });
      add(svg, "path", { d: `M${places[id].x} ${places[id].y + signalBox.height / 2}l-6 -3v6z`, fill: "#888" });
    }
  });
  signals.forEach((signal, id) => drawSignal(svg, signal, places[id], supplyShare));
}

function drawResponse(response) {
  byId("response").hidden = !response;
  if (!response) return;
  const svg = byId("gains");
  const [left, width, height, rangeDb] = [64, 640, 250, 100];
  const topDb = 10 * Math.ceil(Math.max(...response.asked_db) / 10 + 0.1);
  const x = (frequency) => left + frequency * width;
  const y = (gainDb) => 8 + (height * Math.min(rangeDb, Math.max(0, topDb - (gainDb ?? topDb)))) / rangeDb;
  svg.replaceChildren();
  svg.setAttribute("width", left + width + 16);
  svg.setAttribute("height", height + 48);
  for (let step = 0; step <= 10; step += 1) {
    const gainDb = topDb - (step * rangeDb) / 10;
    add(svg, "path", { d: `M${x(0)} ${y(gainDb)}H${x(1)}M${x(step / 10)} 8v${height}`, stroke: "#ddd" });
    add(svg, "text", { x: left - 28, y: y(gainDb) + 4 }, `${gainDb} dB`);
    add(svg, "text", { x: x(step / 10), y: height + 24 }, step / 10);
  }
  add(svg, "text", { x: x(0.5), y: height + 42 }, "Frequency, as a share of the input's Nyquist frequency");
  for (const [gains, style] of [[response.design_db, { stroke: "#0072B2", "stroke-width": 2 }], [response.asked_db, { stroke: "#000", "stroke-dasharray": "5 3" }]]) {
    add(svg, "polyline", { points: gains.map((gainDb, i) => `${x(i / (gains.length - 1))},${y(gainDb)}`).join(" "), fill: "none", ...style });
  }
}
