// The answer to the question: which design, on what supplies, what it saves, and what to run next.

function designName(panel, { curve, point }) {
  const front = frontAt(panel, curve);
  return `${panel.curves[curve].names.plain}${front.points.length > 1 ? `, point ${point}` : ""}`;
}

function keyFigures(panel, place, asSnr) {
  const point = pointAt(panel, place);
  const shown = shownFigures(panel, place);
  const doubt = (100 * doubtOf(point.energy_sampling)) / point.energy_fj;
  const energyNotes = [point.power_uw ? powerText(point) : "", doubt > 0 ? `sampled, ±${withDigits(doubt, 2)}%` : ""];
  const held = point.validation;
  const errorNotes = [
    point.dies ? `mean of ${point.dies.count} sampled dies` : point.sampling ? "sampled" : "",
    !held ? "" : asSnr && held.snr_db !== null ? `${decibelDigits(held.snr_db)} dB held back` : `${short(held.error[panel.metric])} held back`,
  ];
  const mayHaveRails = frontAt(panel, place.curve).points.some((own) => own.rails_v.length > 1);
  const supplyNotes = [point.voltages.includes(0) ? "some cells are off" : "", mayHaveRails && point.rails_v.length === 1 ? "a second rail saves nothing" : ""];
  const isExact = point.error[panel.metric] === 0;
  return [
    ["Energy", `${shown.energy} fJ`, energyNotes],
    isExact ? ["Error", "none", errorNotes] : asSnr ? ["SNR", shown.snr ? `${shown.snr} dB` : "no signal", errorNotes] : [panel.metric, shown.error, errorNotes],
    [point.rails_v.length === 1 ? "Supply" : "Supplies", point.rails_v.length > 0 ? `${suppliesText(point.rails_v)} V` : "none", supplyNotes],
    ...(frontAt(panel, jobCurve(panel, place.curve)).moves_registers ? [["Latency", point.latency ? clocksText(point.latency) : "as written", []]] : []),
    ...(point.dies ? [["Dies that meet timing", `${withDigits(100 * point.dies.closed_share.value, 3)}%`, []]]
      : point.timing_closed === false ? [["Timing", "late paths", ["the error varies by die"]]] : []),
  ];
}

// What any design must do to stand beside the chosen one: meet the target, or else err no more.
function rivalQuestion(panel, place, { budget, ...limits }) {
  return budget === undefined && isAsked(limits) ? limits : { maxError: pointAt(panel, place).error[panel.metric] };
}

// Each row is another way to the same target.
function savingRows(panel, place, question, asSnr) {
  const point = pointAt(panel, place);
  const wanted = rivalQuestion(panel, place, question);
  const job = jobCurve(panel, place.curve);
  const rows = [];
  const addRival = (name, curves, own = wanted) => {
    const others = curves.filter((curve) => curve !== undefined && frontAt(panel, curve).points.length > 0);
    if (others.length === 0) return;
    const rival = bestPlace(panel, others, own);
    if (!rival) return own === wanted && rows.push([name(), "–", "–", "none does as well"]);
    if (rival.curve === place.curve && rival.point === place.point) return;
    const { energy_fj: energy, error } = pointAt(panel, rival);
    // A rival that passes the target by more than this design does would make the saving look larger.
    const level = own === wanted && !frontAt(panel, place.curve).is_rough && bestPlace(panel, [place.curve], { maxError: error[panel.metric] });
    const saving = differenceText(point.energy_fj, energy);
    const fair = level && level.point > place.point ? differenceText(pointAt(panel, level).energy_fj, energy) : saving;
    rows.push([name(rival), `${shownFigures(panel, rival).energy} fJ`, errorText(panel, rival, asSnr), fair === saving ? saving : `${fair} at its error (${saving} as chosen)`]);
  };
  const named = (words) => (rival) => (rival && optimizedCurves(panel).length > 1 ? `${words} (${panel.curves[rival.curve].names.plain})` : words);
  if (place.curve === job) {
    const textbook = baselineCurve(panel, job, "textbook") ?? panel.curves.findIndex((own, curve) => own.is_circuit && curve !== jobCurve(panel, curve));
    if (textbook >= 0) addRival(() => "the textbook design", [textbook]);
    if (point.rails_v.length > 1) addRival(() => "one supply", [baselineCurve(panel, job, "uniform")]);
  }
  const { as_written: written, moves_registers: moves } = frontAt(panel, job);
  const unmoved = written.find(([, error]) => error <= point.error[panel.metric] * data.limit_allowance);
  if (moves && point.latency > 0) rows.push(["registers as written, on one supply", ...(unmoved ? [`${short(unmoved[0])} fJ`, "no more error", differenceText(point.energy_fj, unmoved[0])] : ["–", "–", "none does as well"])]);
  addRival(named(place.curve === job ? "the next best circuit" : "the best design"), optimizedCurves(panel).filter((curve) => curve !== place.curve));
  if (point.error[panel.metric] > 0) addRival(named("the exact design"), optimizedCurves(panel), { maxError: 0 });
  return rows;
}

const shellWord = (text) => (/^[\w.,+=/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function nextCommands(panel, place, question) {
  const front = frontAt(panel, place.curve);
  const options = isAsked(question) ? Object.entries({ "min-snr": question.minSnr, "max-error": question.maxError, "energy-budget": question.budget }) : [["point", place.point]];
  if (front.strategy !== "optimized") options.unshift(["strategy", front.strategy]);
  if (data.fronts.filter(({ strategy }) => strategy === "optimized").length > 1) options.unshift(["front", front.label]);
  const words = options.filter(([, value]) => value !== undefined).map(([name, value]) => `--${name}${String(value).startsWith("-") ? "=" : " "}${shellWord(String(value))}`);
  const hasCells = frontAt(panel, jobCurve(panel, place.curve)).in_library_cells && pointAt(panel, place).voltages.length > 0;
  return [`voltadd pick . ${words.join(" ")} --out design.yaml`, `voltadd ${hasCells ? "verify design.yaml --sta" : "explain design.yaml"}`, "voltadd export design.yaml --out exported"];
}

function warningsOf(panel, point, question) {
  const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (text.endsWith(".") ? "" : ".");
  const held = point.validation && { ...point.validation, energy_fj: 0 };
  const misses = held && !meets(held, panel.metric, question) ? ["The rows that were held back miss the target."] : [];
  return [...misses, ...point.warnings.map((text) => (text.includes("_") ? text : sentence(text)))];
}

function showAnswer(panel, place, question, asSnr) {
  const [front, point] = [frontAt(panel, place.curve), pointAt(panel, place)];
  byId("asked").textContent = !isAsked(question) ? "No target is set. You are looking at"
    : `The least ${question.budget === undefined ? "energy" : "error"} for ${questionText(question, panel.metric)}`;
  byId("chosen").textContent = designName(panel, place);
  emptied("key-figures");
  for (const [name, value, notes] of keyFigures(panel, place, asSnr)) {
    const entry = add(byId("key-figures"), "div");
    add(entry, "dt", {}, name);
    add(add(entry, "dd", {}, value), "small", {}, notes.filter(Boolean).join("; "));
  }
  emptied("warnings");
  for (const text of warningsOf(panel, point, question)) add(byId("warnings"), "p", { class: "warning" }, text);
  const rows = savingRows(panel, place, question, asSnr);
  emptied("savings");
  if (rows.length > 0) addTable(byId("savings"), [["Against", "its energy", "its error", "this design needs"], ...rows]);
  byId("scope").textContent = frontAt(panel, jobCurve(panel, place.curve)).scope.join(" ");
  byId("commands").textContent = nextCommands(panel, place, question).join("\n");
  const { cells, preamble } = data.drawings[point.drawing];
  byId("beside").hidden = !preamble.includes("inputs/");
  const file = () => preamble + point.voltages.map((volts, id) => `  "${cells[id][0]}": ${volts}\n`).join("");
  byId("download").onclick = () => download(`${front.label}-${front.strategy}-${place.point}`, "yaml", "text/yaml", file());
}

// Says what would do. Each button asks that instead.
function showUnmet(panel, question, asSnr, ask) {
  const box = emptied("answer");
  const curves = optimizedCurves(panel);
  const fronts = curves.map((curve) => frontAt(panel, curve));
  if (fronts.every(({ points }) => points.length === 0)) {
    add(box, "p", {}, "No design was found.");
    for (const { label, why_empty: why } of fronts) add(box, "p", {}, `${label}: ${why}.`);
    return;
  }
  add(box, "p", {}, `No design has ${questionText(question, panel.metric)}.`);
  const offer = (words, place, limits) => {
    const line = add(box, "p", {}, `${words} ${designName(panel, place)}: ${shownFigures(panel, place).energy} fJ, ${errorText(panel, place, asSnr)}. `);
    add(line, "button", { type: "button" }, "Take that").onclick = () => ask(limits, place);
  };
  const { budget, ...limits } = question;
  const dearer = isAsked(limits) && bestPlace(panel, curves, limits);
  const poorer = budget !== undefined && bestPlace(panel, curves, { budget });
  const budgetFor = (place) => Number(shownFigures(panel, place).energy);
  if (dearer) offer("A larger budget would do, for", dearer, { ...limits, budget: budgetFor(dearer) });
  if (poorer) offer("The least error within the budget is that of", poorer, { budget });
  const [cheapest, finest] = [bestPlace(panel, curves, {}), bestPlace(panel, curves, { budget: Infinity })];
  if (budget !== undefined && !poorer) offer("The least energy found is that of", cheapest, { budget: budgetFor(cheapest) });
  if (!isAsked(limits) || dearer) return;
  offer("The least error found is that of", finest, questionFor(panel, finest, asSnr));
  for (const { label, exact_needs: needs } of fronts.filter((front) => front.exact_needs)) add(box, "p", {}, `The exact design of ${label} misses the clock: ${needs}.`);
}

// The target that is a design's own error, as it is shown.
function questionFor(panel, place, asSnr) {
  const { error, snr } = shownFigures(panel, place);
  return !asSnr ? { maxError: Number(error) } : snr === undefined ? {} : { minSnr: Number(snr) };
}
