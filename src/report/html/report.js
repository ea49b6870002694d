// The page's state is a question, or with none a design that was chosen by hand. All else is drawn from that, so the controls and
// the design always agree. The address holds it too, for the Back button and for links.

const view = { index: 0, panel: null, asSnr: false, cost: "energy_fj", question: {}, place: undefined };
const plot = new Plot(view, choose);
const allHave = (key) => view.panel.fronts.every((i) => data.fronts[i].points.every((point) => key in point));

function show() {
  const { panel, asSnr, question } = view;
  if (isAsked(question)) view.place = bestPlace(panel, optimizedCurves(panel), question);
  else view.place ??= panel.opening.place ?? undefined;
  const { place } = view;
  byId("target-name").textContent = asSnr ? "SNR at least" : `${panel.metric} at most`;
  byId("target-unit").textContent = asSnr ? "dB" : "";
  byId("by-area").hidden = view.cost === "energy_fj";
  byId("answer").hidden = Boolean(place);
  for (const id of ["design", "design-details"]) byId(id).hidden = !place;
  if (place) {
    showAnswer(panel, place, question, asSnr);
    showDesignDetails(panel, place);
  } else {
    showUnmet(panel, question, asSnr, ask);
  }
  showCircuits(panel, place, question, choose);
  plot.draw();
  markCutParts();
}

function remember() {
  const { index, asSnr, cost, question, place } = view;
  const fields = { panel: index, snr: Number(asSnr), cost, ...(isAsked(question) ? question : place) };
  try {
    history.replaceState(null, "", `#${new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined))}`);
  } catch {
    // A viewer that forbids it only loses the state on Back.
  }
}

function writeControls() {
  const { index, asSnr, cost, question } = view;
  byId("panel").value = index;
  byId("snr").checked = asSnr;
  byId("cost").value = cost;
  byId("budget").value = question.budget ?? "";
  byId("target").value = (asSnr ? question.minSnr : question.maxError) ?? "";
}

// `place` is the design to show if the question is empty.
function ask(question, place) {
  Object.assign(view, { question, place });
  writeControls();
  show();
  remember();
}

function choose(place) {
  ask({}, place);
}

// With no target in the experiment, a filter opens on 40 dB, and anything else on the middle of the winner's front.
function openingQuestion({ opening, ...panel }, asSnr) {
  const given = { budget: opening.budget ?? undefined, ...(asSnr ? { minSnr: opening.min_snr ?? undefined } : { maxError: opening.max_error ?? undefined }) };
  if (isAsked(given) || !opening.place) return given;
  const usual = { minSnr: 40 };
  return asSnr && bestPlace(panel, optimizedCurves(panel), usual) ? usual : questionFor(panel, opening.place, asSnr);
}

function openPanel(index) {
  const panel = data.panels[index];
  Object.assign(view, { index, panel });
  byId("snr-choice").hidden = !allHave("snr_db");
  byId("cost-choice").hidden = !allHave("area_um2");
  view.asSnr = panel.opening.as_snr && allHave("snr_db");
  if (!allHave("area_um2")) view.cost = "energy_fj";
  view.question = openingQuestion(panel, view.asSnr);
  view.place = undefined;
  plot.zoom = null;
  listCurves(panel, () => plot.draw());
  showRun(panel, choose);
}

function openAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const number = (key) => (fields.get(key) && Number.isFinite(Number(fields.get(key))) ? Number(fields.get(key)) : undefined);
  const isKnown = data.panels[number("panel")] !== undefined;
  openPanel(isKnown ? number("panel") : Math.max(0, data.panels.findIndex(({ opening }) => opening.is_met)));
  if (isKnown) {
    const place = { curve: number("curve"), point: number("point") };
    view.asSnr = number("snr") === 1 && allHave("snr_db");
    view.cost = fields.get("cost") === "area_um2" && allHave("area_um2") ? "area_um2" : "energy_fj";
    view.question = { budget: number("budget"), ...(view.asSnr ? { minSnr: number("minSnr") } : { maxError: number("maxError") }) };
    view.place = frontAt(view.panel, place.curve)?.points[place.point] ? place : undefined;
  }
  writeControls();
  show();
}

// The next curve that is shown, at about the same energy.
function changeCurve({ curve, point }, by) {
  const shown = plot.shownCurves();
  const next = shown.at((shown.indexOf(curve) + by) % shown.length);
  const { energy_fj: energy } = pointAt(view.panel, { curve, point });
  if (next !== undefined) choose({ curve: next, point: Math.max(0, frontAt(view.panel, next).points.findLastIndex((own) => own.energy_fj <= energy)) });
}

byId("chart").onkeydown = (event) => {
  const moves = { ArrowLeft: -1, ArrowRight: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };
  const place = view.place ?? view.panel.opening.place;
  if (!place) return;
  const last = frontAt(view.panel, place.curve).points.length - 1;
  if (event.key in moves) choose({ ...place, point: Math.min(Math.max(place.point + moves[event.key], 0), last) });
  else if (event.key === "ArrowUp" || event.key === "ArrowDown") changeCurve(place, event.key === "ArrowUp" ? -1 : 1);
  else return;
  event.preventDefault();
};

// The boxes keep what is being typed.
byId("budget").oninput = byId("target").oninput = () => {
  const [budget, limit] = ["budget", "target"].map((id) => (Number.isNaN(byId(id).valueAsNumber) ? undefined : byId(id).valueAsNumber));
  view.question = { budget, ...(view.asSnr ? { minSnr: limit } : { maxError: limit }) };
  show();
  remember();
};

// A target becomes the design's own figure in the other unit.
byId("snr").onchange = () => {
  const { budget, ...limits } = view.question;
  view.asSnr = byId("snr").checked;
  plot.zoom = null;
  ask({ budget, ...(isAsked(limits) && view.place ? questionFor(view.panel, view.place, view.asSnr) : {}) }, view.place);
};

byId("cost").onchange = () => {
  view.cost = byId("cost").value;
  plot.zoom = null;
  ask(view.question, view.place);
};

byId("panel").onchange = () => {
  openPanel(Number(byId("panel").value));
  ask(view.question, view.place);
};

byId("gains-key").textContent = data.gains_key;
data.panels.forEach((panel, i) => add(byId("panel"), "option", { value: i }, `${panel.title}, ${panel.metric}`));
byId("panel-choice").hidden = data.panels.length < 2;
byId("partial").hidden = !data.partial;
if (data.panels.length > 0) {
  openAddress();
  addEventListener("hashchange", openAddress);
  addEventListener("pageshow", writeControls);
  addEventListener("resize", () => {
    plot.draw();
    markCutParts();
  });
} else {
  document.querySelector(".columns").hidden = true;
}
