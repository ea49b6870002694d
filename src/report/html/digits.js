// Numbers for people. A figure has three digits, a whole number has all of its own, and a sampled one no more than are known.

function withDigits(value, digits) {
  const size = Math.abs(value);
  if (value === 0) return "0";
  if (size >= 1e6 || size < 1e-4) return value.toExponential(digits - 1).replace("e+", "e");
  return value.toPrecision(digits).includes("e") ? String(Number(value.toPrecision(digits))) : value.toPrecision(digits);
}

const short = (value) => (Number.isSafeInteger(value) ? String(value) : withDigits(value, 3));

// Down to the first digit that an interval of this half-width leaves in doubt.
function knownDigits(value, doubt) {
  if (!(doubt > 0) || value === 0) return short(value);
  const first = Math.floor(Math.log10(Math.abs(value)));
  const digits = Math.min(4, Math.max(1, first - Math.floor(Math.log10(doubt)) + 1));
  if (first < -4 || first > 5) return value.toExponential(digits - 1);
  return Number(value.toPrecision(digits)).toFixed(Math.max(0, digits - 1 - first));
}

const doubtOf = (estimate) => (!estimate ? 0 : estimate.ci95.includes(null) ? Infinity : (estimate.ci95[1] - estimate.ci95[0]) / 2);

const withInterval = (estimate) =>
  `${knownDigits(estimate.value, doubtOf(estimate))} (95%: ${estimate.ci95.map((end) => (end === null ? "?" : knownDigits(end, doubtOf(estimate)))).join(" to ")})`;

const superscript = (number) => [...String(number)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("");

// Rounded up, in the fewest digits that keep it below `next`. So as a limit it admits this value, and not that one.
function limitDigits(value, next = Infinity) {
  for (let digits = 3; digits < 16 && value > 0; digits += 1) {
    const nearest = Number(value.toPrecision(digits));
    const limit = nearest * data.limit_allowance >= value ? nearest : nearest + 10 ** (Math.floor(Math.log10(value)) + 1 - digits);
    if (limit * data.limit_allowance < next) return withDigits(limit, digits);
  }
  return String(value);
}

// The same for a least SNR.
function decibelDigits(value, next = -Infinity) {
  for (let places = 1; ; places += 1) {
    const limit = Math.floor(value * 10 ** places + 1e-9) / 10 ** places;
    if (limit > next || places > 8) return limit.toFixed(places);
  }
}

function powerText({ power_uw: power }) {
  const [scale, unit] = power >= 1e3 ? [1e-3, "mW"] : power >= 1 || power === 0 ? [1, "µW"] : [1e3, "nW"];
  return `${withDigits(power * scale, 3)} ${unit}`;
}

const listed = (parts) => (parts.length < 2 ? parts.join("") : `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}`);
const voltsText = (volts) => volts.toFixed(3);
const mostListedRails = 4;

// Without the unit.
function suppliesText(rails) {
  if (rails.length <= mostListedRails) return listed(rails.map(voltsText));
  return `${rails.length} from ${voltsText(rails[0])} to ${voltsText(rails.at(-1))}`;
}

function differenceText(energy, other) {
  const percent = 100 * Math.abs(1 - energy / other);
  return !(percent >= 0.05) ? "the same" : !Number.isFinite(percent) ? "more" : `${percent.toFixed(percent < 9.95 ? 1 : 0)}% ${energy < other ? "less" : "more"}`;
}
