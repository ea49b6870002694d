// Which design answers a question, by the rules of `voltadd pick`. A question is {budget, maxError, minSnr}, and a place is
// {curve, point} in a panel.

const frontAt = (panel, curve) => data.fronts[panel.fronts[curve]];
const pointAt = (panel, { curve, point }) => frontAt(panel, curve).points[point];
const isAsked = (question) => Object.values(question).some((limit) => limit !== undefined);
const snrOf = ({ snr_db, error }) => snr_db ?? (error.mse === 0 ? Infinity : -Infinity);

// The curves that `pick` takes: those of the searches and the netlists, and no baseline.
const optimizedCurves = (panel) => [...panel.fronts.keys()].filter((curve) => frontAt(panel, curve).strategy === "optimized");
const jobCurve = (panel, curve) => optimizedCurves(panel).findLast((own) => own <= curve);

function baselineCurve(panel, curve, strategy) {
  const job = jobCurve(panel, curve);
  return [...panel.fronts.keys()].find((own) => frontAt(panel, own).strategy === strategy && jobCurve(panel, own) === job);
}

function meets(point, metric, { budget = Infinity, maxError = Infinity, minSnr = -Infinity }) {
  return point.energy_fj <= budget * data.limit_allowance && point.error[metric] <= maxError * data.limit_allowance && snrOf(point) >= minSnr - 1e-9;
}

// Under a budget it has the least error, and otherwise the least energy. Undefined if none meets the question.
function bestPlace(panel, curves, question) {
  const rank = (place) => {
    const { energy_fj: energy, error } = pointAt(panel, place);
    return question.budget === undefined ? [energy, error[panel.metric]] : [error[panel.metric], energy];
  };
  return curves.flatMap((curve) => {
    const fits = frontAt(panel, curve).points.flatMap((own, point) => (meets(own, panel.metric, question) ? [{ curve, point }] : []));
    return question.budget === undefined ? fits.slice(0, 1) : fits.slice(-1);
  }).sort((a, b) => rank(a)[0] - rank(b)[0] || rank(a)[1] - rank(b)[1])[0];
}

// A design's figures as they are shown. Typed as a target, each passes over the design's neighbours on its front.
function shownFigures(panel, { curve, point }) {
  const { points } = frontAt(panel, curve);
  const own = points[point];
  const [error, snr] = [own.error[panel.metric], snrOf(own)];
  const cheaperSnr = points.slice(0, point).map(snrOf).filter((other) => other < snr).reduce((a, b) => Math.max(a, b), -Infinity);
  return {
    energy: limitDigits(own.energy_fj, points[point + 1]?.energy_fj),
    error: panel.metric === "wce" && Number.isInteger(error) ? wceDigits(own) : limitDigits(error, points[point - 1]?.error[panel.metric]),
    snr: Number.isFinite(snr) ? decibelDigits(snr, cheaperSnr) : undefined,
  };
}

function errorText(panel, place, asSnr) {
  const { error, snr } = shownFigures(panel, place);
  if (pointAt(panel, place).error[panel.metric] === 0) return "no error";
  return !asSnr ? `${panel.metric} ${error}` : snr === undefined ? "no signal" : `SNR ${snr} dB`;
}

function questionText({ budget, maxError, minSnr }, metric) {
  const error = minSnr !== undefined ? `an SNR of at least ${minSnr} dB` : maxError === 0 ? "no error" : maxError !== undefined ? `${metric} at most ${maxError}` : "";
  return [error, budget === undefined ? "" : `at most ${budget} fJ`].filter(Boolean).join(" and ");
}
