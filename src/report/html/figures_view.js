// The table of all the figures of one design.

// For a value that is in proportion to the energy.
const energyDigits = (point, value) => short(Number(knownDigits(value, (doubtOf(point.energy_sampling) * value) / point.energy_fj)));

const clocksText = (count) => `${count} ${count === 1 ? "clock" : "clocks"} more`;

function wceDigits(point) {
  const [value, exact] = [point.error.wce, String((point.worst_row ?? point.worst_case).error).replace("-", "")];
  return Number(exact) === value ? exact : !Number.isInteger(value) ? short(value) : BigInt(Math.round(value)).toString();
}

function errorDigits(point, metric) {
  if (metric === "wce") return wceDigits(point);
  const value = point.error[metric];
  const estimates = point.dies ?? point.sampling ?? {};
  // The nmed is the mae on another scale.
  return knownDigits(value, metric === "nmed" ? (doubtOf(estimates.mae) * value) / point.error.mae : doubtOf(estimates[metric]));
}

function figuresOf(point, metric, shown) {
  const snr = ({ snr_db, error }) => (snr_db !== null ? `${snr_db.toFixed(1)} dB` : error.mse === 0 ? "exact" : "no signal");
  const sampledMetric = ["mse", "er", "mred"].includes(metric) ? metric : "mae";
  const interval = point.energy_sampling && withInterval(point.energy_sampling).replace(/^\S+ \(/, " (sampled; ");
  const rows = [["Energy", `${shown.energy} fJ${interval ?? ""}`]];
  for (const [part, energy] of Object.entries(point.energy_breakdown_fj)) {
    if (energy > 0) rows.push([`\u2003${part.replace("_", " ")}`, `${energyDigits(point, energy)} fJ`]);
  }
  if ("power_uw" in point) rows.push(["Power", powerText(point)]);
  if ("delay_ps" in point) rows.push(["Delay", `${short(point.delay_ps)} ps`]);
  if ("area_um2" in point) rows.push(["Area", `${short(point.area_um2)} µm²`]);
  if ("energy_gap" in point) rows.push(["Certified gap", `${(100 * point.energy_gap).toFixed(3)}% at most`]);
  for (const [name, value] of Object.entries(point.error)) {
    if (value !== null) rows.push([name, name === metric ? shown.error : errorDigits(point, name)]);
  }
  if ("wcre" in point) rows.push(["wcre", short(point.wcre)]);
  if ("wce_seen" in point) rows.push(["wce is a bound", `the largest error seen is ${short(point.wce_seen)}`]);
  if ("flip_flops" in point) rows.push(["Flip-flops", point.flip_flops]);
  if (point.latency) rows.push(["Latency", clocksText(point.latency)]);
  if (point.clock_gates) rows.push(["Clock gates", point.clock_gates]);
  if (point.clock_energy_fj) rows.push(["The clock's share", `${((100 * point.clock_energy_fj) / point.energy_fj).toFixed(0)}% of the energy`]);
  if ("energy_per_sample_fj" in point) rows.push(["Energy for each sample", `${energyDigits(point, point.energy_per_sample_fj)} fJ`]);
  rows.push(["Worst case", point.worst_row ? `${point.worst_row.output} ${point.worst_row.inputs ? `for ${point.worst_row.inputs}` : `in row ${point.worst_row.row}`}` : `${point.worst_case.a} + ${point.worst_case.b}`]);
  if (point.worst_row) rows.push(["wce, any inputs", point.wce_bound === null ? (point.silence ? "no bound, with feedback" : "no bound is known") : `at most ${short(point.wce_bound)}`]);
  if (point.nominal_error && point.nominal_error[metric] !== point.error[metric]) rows.push([`Nominal ${metric}`, knownDigits(point.nominal_error[metric], doubtOf(point.nominal_sampling?.[metric]))]);
  if ("snr_db" in point) rows.push(["SNR", shown.snr ? `${shown.snr} dB` : snr(point)]);
  for (const { name, snr_db } of point.outputs ?? []) rows.push([`\u2003${name}`, snr_db === null ? "exact" : `${snr_db.toFixed(1)} dB`]);
  const decibels = (value) => (value === undefined ? "no signal" : value === null ? "exact" : `${value.toFixed(1)} dB`);
  (point.traces ?? []).forEach(({ snr_db }, i) => rows.push([`\u2003trace ${i + 1}`, decibels(snr_db)]));
  for (const [name, key] of point.other_signals ? [["white noise", "white_noise"], ["20 dB down", "down_20_db"], ["40 dB down", "down_40_db"]] : []) {
    rows.push([`\u2003${name}, sampled`, decibels(point.other_signals[`${key}_snr_db`])]);
  }
  if (point.silence) rows.push(["Error on silence", `${short(point.silence.rms_error)} rms`]);
  for (const attenuation of point.stop_band_attenuation_db ?? []) rows.push(["Stop band", `${attenuation.toFixed(1)} dB down`]);
  if (point.dies) {
    rows.push([`${metric} over ${point.dies.count} dies`, `sampled mean: ${withInterval(point.dies[metric])}`],
      ["", `99th percentile: ${short(point.dies[metric].p99)}`], ["Dies that meet timing", `${(100 * point.dies.closed_share.value).toFixed(1)}%`]);
  }
  if (point.sampling) rows.push([`Sampled ${sampledMetric}`, withInterval(point.sampling[sampledMetric])]);
  if (point.validation) rows.push([`Held-back ${metric}`, short(point.validation.error[metric])], ["Held-back SNR", snr(point.validation)]);
  if (point.all_operands) rows.push(["wce, any operands", point.all_operands.worst_case.error.replace("-", "")]);
  if (point.back_to_back?.from_reset) {
    rows.push([`${sampledMetric}, no margin`, `from reset: ${short(point.back_to_back.from_reset[sampledMetric])}`],
      ["", `back to back, sampled: ${withInterval(point.back_to_back[sampledMetric])}`]);
  }
  return rows;
}
