// The parts of the page that hold for a whole panel, whatever the target.

function listCurves(panel, onChange) {
  const { curves } = panel;
  emptied("curves");
  let row = null;
  curves.forEach(({ label: name, colour, dash, joined }, curve) => {
    const front = frontAt(panel, curve);
    // The netlists of a library share a label, and one box.
    const group = joined ? [curve] : curves.flatMap((other, i) => (!other.joined && other.label === name ? [i] : []));
    if (group[0] !== curve) return;
    if (front.strategy === "optimized") add((row = add(byId("curves"), "div")), "b", {}, name);
    const label = add(row, "label", front.allowed ? {} : { title: "Uses a circuit or supplies that the experiment does not allow" });
    const box = add(label, "input", { type: "checkbox", "aria-label": name });
    add(add(label, "svg", { width: 28, height: 8 }), "path",
      { d: joined ? "M0 4H28" : "M11 4H17", stroke: colour, "stroke-width": joined ? 2 : 6, "stroke-dasharray": dash.join(" ") });
    add(label, "span", {}, front.title);
    box.checked = group.some((i) => curves[i].shown);
    box.onchange = () => {
      for (const i of group) curves[i].shown = box.checked;
      onChange();
    };
  });
}

function showLevels(panel, choose) {
  const { headings, rows } = panel.levels;
  const cell = (place) => (place ? { text: shownFigures(panel, place).energy, onClick: () => choose(place) } : "–");
  emptied("energies");
  if (headings.length > 1) addTable(byId("energies"), [headings, ...rows.map(({ label, places }) => [label, ...places.map(cell)])]);
  byId("whole").hidden = headings.length < 2 && byId("summary").childElementCount === 0;
}

// With the energy and the error as the rest of the page rounds them.
function netlistRows(panel) {
  const curves = optimizedCurves(panel).filter((curve) => frontAt(panel, curve).title === "netlist");
  return panel.netlists.map((row, i) => {
    const curve = curves[i - 1];
    if (curve === undefined || frontAt(panel, curve).points.length === 0) return row;
    const { energy, error } = shownFigures(panel, { curve, point: 0 });
    return [row[0], energy, row[2].replace(/^\S+/, error), ...row.slice(3)];
  });
}

function showRun(panel, choose) {
  const addNotes = (parent, notes) => notes.forEach((note) => add(parent, "li", {}, note));
  byId("lead").textContent = `${panel.title}. ${panel.winners[0] ?? ""}`;
  emptied("summary");
  for (const sentence of [...panel.winners.slice(1), ...panel.means]) add(byId("summary"), "p", {}, sentence);
  showLevels(panel, choose);
  addNotes(emptied("notes"), panel.notes);
  byId("caveats").hidden = panel.notes.length === 0;
  emptied("netlists");
  if (panel.netlists.length > 1) {
    add(byId("netlists"), "h2", {}, "Netlists");
    addTable(byId("netlists"), netlistRows(panel));
    addNotes(add(byId("netlists"), "ul"), panel.netlist_notes);
  }
  const all = optimizedCurves(panel).map((curve) => frontAt(panel, curve));
  const searches = all.filter((front) => front.title !== "netlist");
  emptied("jobs");
  for (const front of searches.length > 0 ? searches : all.slice(0, 1)) {
    add(byId("jobs"), "h3", {}, front.label);
    if (front.gains.length > 1) addTable(byId("jobs"), front.gains);
    addRows(add(byId("jobs"), "table"), front.conditions);
  }
}
