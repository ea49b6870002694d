// The plot of one panel's fronts. It is SVG with no style from the page, so that the download is the plot as it is shown.

const markerPaths = [
  (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`,
  (r) => `m${-0.85 * r} ${-0.85 * r}h${1.7 * r}v${1.7 * r}h${-1.7 * r}z`,
  (r) => `m0 ${-1.15 * r}l${r} ${1.75 * r}h${-2 * r}z`,
  (r) => `m0 ${-1.2 * r}l${1.2 * r} ${1.2 * r}l${-1.2 * r} ${1.2 * r}l${-1.2 * r} ${-1.2 * r}z`,
];
const crossPath = (r) => `m${-r} ${-r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;

const addLabel = (parent, text, x, y, anchor = "middle", more = {}) => add(parent, "text", { x, y, style: `font-size: 12px; text-anchor: ${anchor}`, ...more }, text);

const addLine = (parent, d, { colour, dash, marker }) => add(parent, "path", { class: "curve", d, fill: "none", stroke: colour, "stroke-width": marker < 0 ? 1.2 : 2, "stroke-dasharray": dash.join(" ") || "none" });

// A point with no line is hollow, and a lone one is drawn around those under it.
function addMarker(parent, { x, y, style, onLine, grown = 0 }) {
  const outline = (markerPaths[style.marker] ?? crossPath)(style.joined ? 3.5 : 5 + 4 * grown);
  add(parent, "path", { class: "marker", d: `M${x.toFixed(1)} ${y.toFixed(1)}${outline}`, fill: onLine ? style.colour : "none", stroke: onLine ? "none" : style.colour, "stroke-width": style.joined ? 1.2 : 1.8 });
}

// Curves take turns, and leave out a marker that would touch another.
function placeMarkers(dots) {
  const placed = [];
  const turn = (dot) => (dot.onLine ? dot.place.point : -1);
  for (const dot of dots.filter(({ style, onLine }) => style.marker >= 0 || !onLine).sort((a, b) => turn(a) - turn(b) || b.style.layer - a.style.layer)) {
    const near = placed.filter(({ x, y }) => Math.hypot(x - dot.x, y - dot.y) < (dot.onLine ? 9 : 3)).length;
    if (!dot.onLine || near === 0) placed.push({ ...dot, grown: dot.style.joined ? 0 : Math.min(near, 3) });
  }
  return placed;
}

// Lays texts out in lines, and gives the height below them. draw(item, x, y) draws one, and gives its text.
function flow(items, width, top, gap, draw) {
  let [x, y] = [8, top + 14];
  for (const item of items) {
    let drawn = draw(item, x, y);
    if (x > 8 && drawn.getBBox().x + drawn.getBBox().width > width - 4) {
      drawn.remove();
      [x, y] = [8, y + 17];
      drawn = draw(item, x, y);
    }
    x += drawn.getBBox().width + gap;
  }
  return y + 6;
}

class Plot {
  // `view` is {panel, asSnr, cost, place}, and may change between drawings.
  constructor(view, choose) {
    Object.assign(this, { view, svg: byId("chart"), zoom: null, dots: [] });
    this.listen(choose);
  }

  shownCurves() {
    return [...this.view.panel.curves.keys()].filter((curve) => this.view.panel.curves[curve].shown && frontAt(this.view.panel, curve).points.length > 0);
  }

  hasLine(style) {
    return style.joined && this.view.cost === "energy_fj";
  }

  // The netlists of a library share an entry.
  drawHeading(width) {
    const { panel } = this.view;
    const below = flow(panel.plot_title.split(/(?<=,) /), width, 0, 4, (text, x, y) => addLabel(this.svg, text, x, y, "start", { "font-weight": 600 }));
    const styles = this.shownCurves().map((curve) => panel.curves[curve]);
    return flow(styles.filter((style, i) => styles.findIndex(({ label }) => label === style.label) === i), width, below, 16, (style, x, y) => {
      const entry = add(this.svg, "g", { class: "legend" });
      if (this.hasLine(style)) addLine(entry, `M${x} ${y - 4}h26`, style);
      if (style.marker >= 0 || !this.hasLine(style)) addMarker(entry, { x: x + 13, y: y - 4, style, onLine: this.hasLine(style) });
      addLabel(entry, style.label, x + 31, y, "start");
      return entry;
    });
  }

  drawAxes() {
    const { svg, area, axes, range } = this;
    for (const [value, text] of axes.x.ticks(...range.x, Math.max(3, (area.right - area.left) / 70))) {
      add(svg, "path", { d: `M${this.x(value)} ${area.top}V${area.bottom}`, stroke: "#e4e4e4" });
      addLabel(svg, text, this.x(value), area.bottom + 20, "middle", { class: "x-tick" });
    }
    for (const [value, text] of axes.y.ticks(...range.y, 11)) {
      add(svg, "path", { d: `M${area.left} ${this.y(value)}H${area.right}`, stroke: "#e4e4e4" });
      addLabel(svg, text, area.left - 9, this.y(value) + 4, "end", { class: "y-tick" });
    }
    add(svg, "path", { d: `M${area.left} ${area.top}V${area.bottom}H${area.right}`, stroke: "#333", fill: "none" });
    addLabel(svg, axes.x.title, (area.left + area.right) / 2, area.bottom + 38, "middle", { class: "x-title" });
    addLabel(svg, axes.y.title, 0, 0, "middle", { class: "y-title", transform: `translate(12 ${(area.top + area.bottom) / 2}) rotate(-90)` });
  }

  // A front is a staircase: up to the next design's energy, the error is this one's.
  drawCurves() {
    const { svg, area, axes, view: { panel } } = this;
    add(add(svg, "clipPath", { id: "plot-area" }), "rect", { x: area.left - 2, y: area.top - 2, width: area.right - area.left + 4, height: area.bottom - area.top + 4 });
    const lines = add(svg, "g", { "clip-path": "url(#plot-area)" });
    this.dots = this.shownCurves().sort((a, b) => panel.curves[a].layer - panel.curves[b].layer).flatMap((curve) => {
      const style = panel.curves[curve];
      const dots = frontAt(panel, curve).points.map((own, point) => ({ x: this.x(axes.x.place(own)), y: this.y(axes.y.place(own)), place: { curve, point }, style, onLine: this.hasLine(style) }));
      if (this.hasLine(style)) addLine(lines, dots.map(({ x, y }, i) => (i === 0 ? `M${x.toFixed(1)} ${y.toFixed(1)}` : `H${x.toFixed(1)}V${y.toFixed(1)}`)).join(""), style);
      return dots.filter(({ x, y }) => x > area.left - 1 && x < area.right + 1 && y > area.top - 1 && y < area.bottom + 1);
    });
    const gap = this.y(axes.y.gap);
    if (gap > area.top && gap < area.bottom) {
      add(svg, "rect", { x: area.left - 2, y: gap - 2.5, width: area.right - area.left + 4, height: 5, fill: "#fff" });
      add(svg, "path", { class: "break", d: `M${area.left - 7} ${gap}l14 -5m-14 10l14 -5`, stroke: "#333", "stroke-width": 1.2 });
    }
    const markers = add(svg, "g", { id: "markers" });
    for (const marker of placeMarkers(this.dots)) addMarker(markers, marker);
  }

  draw() {
    const { panel, asSnr, cost, place } = this.view;
    const width = Math.max(300, byId("plot").clientWidth);
    const points = this.shownCurves().flatMap((curve) => frontAt(panel, curve).points);
    this.axes = { x: costAxis(points, cost), y: errorAxis(points, panel, asSnr) };
    this.range = this.zoom ?? { x: [this.axes.x.min, this.axes.x.max], y: [this.axes.y.min, this.axes.y.max] };
    emptied("chart").setAttribute("font-family", "Helvetica, Arial, sans-serif");
    add(this.svg, "rect", { width: "100%", height: "100%", fill: "#fff" });
    const top = this.drawHeading(width) + 10;
    this.area = { left: 64, right: width - 18, top, bottom: top + Math.min(380, 0.8 * width) };
    const height = this.area.bottom + 46;
    for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) this.svg.setAttribute(name, value);
    this.drawAxes();
    this.drawCurves();
    const dot = this.dots.find((own) => own.place.curve === place?.curve && own.place.point === place.point);
    if (dot) add(this.svg, "circle", { class: "ring", cx: dot.x, cy: dot.y, r: dot.style.joined ? 8 : 13, fill: "none", stroke: "#000", "stroke-width": 2 });
    byId("tooltip").hidden = true;
  }

  x(value) {
    return this.area.left + ((value - this.range.x[0]) / (this.range.x[1] - this.range.x[0])) * (this.area.right - this.area.left);
  }

  y(value) {
    return this.area.bottom - ((value - this.range.y[0]) / (this.range.y[1] - this.range.y[0])) * (this.area.bottom - this.area.top);
  }

  // With no ranges it shows all.
  zoomTo(xs, ys) {
    const within = (ends, { min, max }) => [Math.max(min, Math.min(...ends)), Math.min(max, Math.max(...ends))];
    const zoom = xs ? { x: within(xs, this.axes.x), y: within(ys, this.axes.y) } : null;
    if (zoom === null || [zoom.x, zoom.y].every(([low, high]) => high - low > 1e-7 * Math.abs(high))) this.zoom = zoom;
    this.draw();
  }

  zoomAround(factor) {
    const { panel, place } = this.view;
    this.zoomTo(...["x", "y"].map((id) => {
      const { min, max, place: placeOf } = this.axes[id];
      const [low, high] = this.range[id];
      const half = Math.min(factor * (high - low), max - min) / 2;
      const centre = Math.min(Math.max(place ? placeOf(pointAt(panel, place)) : (low + high) / 2, min + half), max - half);
      return [centre - half, centre + half];
    }));
  }

  showTooltip(dot) {
    const { panel, asSnr, cost } = this.view;
    const across = cost === "energy_fj" ? `${shownFigures(panel, dot.place).energy} fJ` : `${short(pointAt(panel, dot.place)[cost])} µm²`;
    const isLeft = dot.x < this.area.right / 2;
    Object.assign(byId("tooltip"), { hidden: false, textContent: `${designName(panel, dot.place)}: ${across}, ${errorText(panel, dot.place, asSnr)}` });
    Object.assign(byId("tooltip").style, { top: `${dot.y + 12}px`, left: isLeft ? `${dot.x}px` : "", right: isLeft ? "" : `${this.area.right - dot.x}px` });
  }

  listen(choose) {
    const { svg } = this;
    const at = ({ clientX, clientY }) => ({ x: clientX - svg.getBoundingClientRect().left, y: clientY - svg.getBoundingClientRect().top });
    // Of dots in one spot, the last is on top.
    const nearest = ({ x, y }) => this.dots.reduce((best, dot) => (best && Math.hypot(best.x - x, best.y - y) < Math.hypot(dot.x - x, dot.y - y) ? best : dot), undefined);
    let start = null;
    svg.onmousedown = (event) => { start = event.button === 0 ? at(event) : null; };
    svg.onmouseleave = () => { byId("tooltip").hidden = true; };
    svg.onmousemove = (event) => {
      const { x, y } = at(event);
      svg.querySelector(".drag")?.remove();
      if (start) add(svg, "path", { class: "drag", d: `M${start.x} ${start.y}H${x}V${y}H${start.x}z`, fill: "none", stroke: "#000" });
      else if (this.dots.length > 0) this.showTooltip(nearest({ x, y }));
    };
    addEventListener("mouseup", (event) => {
      const [from, to, { area, range }] = [start, at(event), this];
      start = null;
      if (!from) return;
      if (Math.abs(to.x - from.x) <= 8 || Math.abs(to.y - from.y) <= 8) return this.dots.length > 0 && choose(nearest(to).place);
      const value = ([low, high], share) => low + (high - low) * share;
      this.zoomTo([from, to].map(({ x }) => value(range.x, (x - area.left) / (area.right - area.left))), [from, to].map(({ y }) => value(range.y, (area.bottom - y) / (area.bottom - area.top))));
    });
    byId("zoom-in").onclick = () => this.zoomAround(0.5);
    byId("zoom-out").onclick = () => this.zoomAround(2);
    byId("zoom-all").onclick = () => this.zoomTo();
    byId("save-svg").onclick = () => {
      const copy = svg.cloneNode(true);
      for (const name of ["id", "tabindex", "role", "aria-label", "aria-describedby"]) copy.removeAttribute(name);
      download(this.view.panel.title, "svg", "image/svg+xml", new XMLSerializer().serializeToString(copy));
    };
  }
}
