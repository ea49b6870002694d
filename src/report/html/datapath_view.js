// Draws a datapath's graph, from its inputs on the left to its outputs on the right.

function drawDatapath(signals, front) {
  const svg = byId("adder");
  const [boxWidth, boxHeight, pitchX, pitchY] = [78, 46, 104, 66];
  const supplyShare = showScale(front);
  const filled = [];
  const places = signals.map(({ depth }) => {
    filled[depth] = (filled[depth] ?? 0) + 1;
    // Odd columns stand lower, so that a wire which passes one misses its boxes.
    return { x: 12 + depth * pitchX, y: 24 + (filled[depth] - 1) * pitchY + (depth % 2) * 30 };
  });
  byId("shapes").textContent = "The bar shows a signal's bits, the highest on the left; hollow ones are dropped. A thick right edge is a register. Round boxes are ports.";
  svg.replaceChildren();
  svg.setAttribute("width", Math.max(...places.map(({ x }) => x)) + boxWidth + 30);
  svg.setAttribute("height", Math.max(...places.map(({ y }) => y)) + boxHeight + 12);
  const wires = signals.flatMap(({ sources, low, width }, id) => (low < width ? sources : []).map((source) => {
    const [from, to] = [places[source], places[id]];
    const [x1, y1, x2, y2] = [from.x + boxWidth, from.y + boxHeight / 2, to.x, to.y + boxHeight / 2];
    if (x2 > x1) return `M${x1} ${y1}C${x1 + 20} ${y1} ${x2 - 20} ${y2} ${x2} ${y2}`;
    return `M${x1} ${y1}h8V${Math.min(from.y, to.y) - 9}H${x2 - 8}V${y2}h8`;
  }));
  add(svg, "path", { d: wires.join(""), stroke: "#999", fill: "none" });
  signals.forEach(({ name, kind, low, width, cells, volts }, id) => {
    const { x, y } = places[id];
    const share = supplyShare(volts);
    const ink = cells > 0 && share < 0.6 ? "#fff" : "#000";
    const bits = low < width ? `bits ${width - 1}:${low}` : "unused";
    const box = add(svg, "rect", { class: "cell", x, y, width: boxWidth, height: boxHeight, rx: ["input", "output"].includes(kind) ? 14 : 2,
      fill: cells > 0 ? supplyColour(share) : "#fff", stroke: "#666" });
    add(box, "title", {}, `${name} (${kind}): ${bits}${cells > 0 ? `, ${cells} cells at a mean ${volts.toFixed(3)} V` : ""}`);
    if (kind === "register") add(svg, "path", { d: `M${x + boxWidth} ${y}v${boxHeight}`, stroke: "#000", "stroke-width": 4 });
    const label = (text, down) => add(svg, "text", { x: x + boxWidth / 2, y: y + down, fill: ink, "pointer-events": "none" }, text);
    label(name.length > 11 ? `${name.slice(0, 10)}…` : name, 14);
    label(bits, 28);
    const bar = { x: x + 9, y: y + 33, width: boxWidth - 18, height: 6, "pointer-events": "none" };
    add(svg, "rect", { ...bar, fill: "none", stroke: ink });
    add(svg, "rect", { ...bar, width: (bar.width * Math.max(0, width - low)) / width, fill: ink });
  });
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
