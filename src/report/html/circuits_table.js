// The table of all circuits, each with its best design for the target: on the page, in CSV and in LaTeX.

// A circuit that misses the target shows its nearest design, and one with no design has no place.
function circuitRows(panel, question) {
  return panel.curves.flatMap(({ is_circuit: isCircuit, names }, curve) => {
    if (!isCircuit) return [];
    const best = bestPlace(panel, [curve], question);
    const nearest = bestPlace(panel, [curve], { budget: question.budget ?? Infinity }) ?? bestPlace(panel, [curve], {});
    return [{ names, place: best ?? nearest, meets: best !== undefined }];
  });
}

// Each has its key in CSV, its heading, its value with every digit, and its value as it is shown.
function circuitColumns(panel, rows) {
  const plain = (key, heading) => ({ key, heading, value: (point) => point[key], text: (point) => short(point[key]) });
  const ofError = (key) => ({ key, heading: key, value: (point) => (key === "wce" ? wceDigits(point) : point.error[key]), text: (point, shown) => (key === panel.metric ? shown.error : errorDigits(point, key)) });
  const columns = [
    { ...plain("energy_fj", "Energy (fJ)"), text: (point, shown) => shown.energy },
    ofError(panel.metric),
    { key: "snr_db", heading: "SNR (dB)", value: (point) => (point.snr_db === null && point.error.mse === 0 ? "inf" : point.snr_db), text: (point, shown) => shown.snr ?? "exact" },
    { key: "supplies_v", heading: "Supplies (V)", value: (point) => point.rails_v.join(" "), text: (point) => suppliesText(point.rails_v) },
    plain("power_uw", "Power (µW)"), plain("delay_ps", "Delay (ps)"), plain("area_um2", "Area (µm²)"),
    ...(rows.some(({ place }) => place && pointAt(panel, place).latency > 0) ? [plain("latency", "Latency")] : []),
    ...["mae", "er", "wce"].filter((key) => key !== panel.metric).map(ofError),
  ];
  return columns.filter(({ value }) => rows.some(({ place }) => place && value(pointAt(panel, place)) != null));
}

function shownCells(panel, columns, { place, meets: isMet }) {
  const point = place && pointAt(panel, place);
  const cells = columns.map(({ value, text }) => (point && value(point) != null ? text(point, shownFigures(panel, place)) : "–"));
  return [...cells.slice(0, 2), isMet ? "yes" : point ? "no" : "no design", ...cells.slice(2)];
}

const circuitHeadings = (columns) => ["Circuit", ...columns.slice(0, 2).map(({ heading }) => heading), "Meets it", ...columns.slice(2).map(({ heading }) => heading)];

function circuitsCsv(panel, columns, rows) {
  const line = ({ names, place, meets: isMet }) => {
    const point = place && pointAt(panel, place);
    const doubts = [point?.energy_sampling, point && (point.dies ?? point.sampling)?.[panel.metric]].flatMap((estimate) => estimate?.ci95 ?? ["", ""]);
    return [names.csv, place?.point ?? "", isMet, ...columns.map(({ value }) => (point && value(point)) ?? ""), ...doubts];
  };
  const header = ["label", "point", "meets_target", ...columns.map(({ key }) => key), "energy_low_fj", "energy_high_fj", `${panel.metric}_low`, `${panel.metric}_high`];
  return [header, ...rows.map(line)].map((cells) => `${cells.join(",")}\n`).join("");
}

// It needs no package. The texts that are the user's come escaped.
function circuitsLatex(panel, columns, rows, key) {
  const spelled = (text) => text.replace("µ", "$\\mu$").replace("²", "$^2$").replace("–", "--").replace(/^([\d.]+)e(-?\d+)$/, "$$$1\\times10^{$2}$$");
  const line = (cells) => `${cells.join(" & ")} \\\\`;
  return [
    "\\begin{table*}", "\\centering", `\\caption{${panel.latex.title}}`, "\\footnotesize", `\\begin{tabular}{l${"r".repeat(columns.length + 1)}}`, "\\hline",
    line(circuitHeadings(columns).map(spelled)), "\\hline",
    ...rows.map((row) => line([row.names.latex, ...shownCells(panel, columns, row).map(spelled)])),
    "\\hline", "\\end{tabular}", "\\par\\smallskip", key, panel.latex.scope, "\\end{table*}", "",
  ].join("\n");
}

// With no target, the circuits are set beside the chosen design.
function showCircuits(panel, chosen, asked, choose) {
  const question = isAsked(asked) || !chosen ? asked : { maxError: Number(shownFigures(panel, chosen).error) };
  const rows = circuitRows(panel, question);
  const columns = circuitColumns(panel, rows);
  byId("comparison").hidden = columns.length === 0;
  const key = `Each circuit's best design for ${questionText(question, panel.metric)}. One that misses it shows its nearest.`;
  byId("circuits-key").textContent = key;
  const table = addTable(emptied("circuits"), [circuitHeadings(columns), ...rows.map((row) => [
    row.place ? { text: row.names.plain, onClick: () => choose(row.place) } : row.names.plain, ...shownCells(panel, columns, row)])]);
  table.rows[1 + rows.findIndex(({ place }) => place && place.curve === chosen?.curve && place.point === chosen.point)].classList.add("chosen");
  table.rows[0].className = "";
  byId("save-csv").onclick = () => download(panel.title, "csv", "text/csv", circuitsCsv(panel, columns, rows));
  byId("save-latex").onclick = () => download(panel.title, "tex", "application/x-tex", circuitsLatex(panel, columns, rows, key));
}
