// Draws each figure.plot with uPlot from the JSON within it, which Plot.java writes.
"use strict";
{
  const { svg } = lowtide;
  const COLOURS = 6;
  const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3]];
  const FONT = "12px " + getComputedStyle(document.body).fontFamily;
  const MAX_DECADES = 4;

  const figure = (value, digits = 10) => {
    const size = Math.abs(value);
    const rounded = Number(value.toPrecision(digits));
    return size >= 1e7 || (size > 0 && size < 1e-6) ? rounded.toExponential().replace("+", "") : String(rounded);
  };
  const percentile = (nines) => figure(100 - 100 * 10 ** -nines, Math.ceil(nines) + 2) + "%";
  const isRound = (value) => Math.abs(value - Math.round(value)) < 1e-6;

  const pen = (line) => {
    const colour = lowtide.colour(line.colour < 0 ? "neutral" : "c" + (line.colour % COLOURS));
    const round = Math.max(0, Math.floor(line.colour / COLOURS));
    return {
      colour,
      opacity: line.style === "faint" ? 0.5 : 1,
      width: line.style === "faint" || line.style === "area" ? 1 : 1.5,
      dash: DASHES[line.style === "dashed" ? 1 : round % DASHES.length],
    };
  };
  const translucent = (colour, opacity) => colour + Math.round(255 * opacity).toString(16).padStart(2, "0");

  /** A line as SVG; `runs` are lists of [x, y] without gaps. */
  const trace = (line, runs, floor) => {
    const { colour, opacity, width, dash } = pen(line);
    const path = (run) => "M" + run.map((point) => point.map((n) => n.toFixed(1)).join(" ")).join("L");
    const dots = line.style === "points" ? runs.flat() : runs.filter((run) => run.length === 1).flat();
    const group = svg("g", { opacity, fill: colour }, ...dots.map(([cx, cy]) => svg("circle", { cx, cy, r: 2 })));
    if (line.style === "area") {
      const closed = runs.map((run) => path([[run[0][0], floor], ...run, [run.at(-1)[0], floor]]));
      group.append(svg("path", { d: closed.join(""), opacity: 0.15 }));
    }
    if (line.style !== "points") {
      const stroke = { stroke: colour, "stroke-width": width, "stroke-dasharray": dash.join(" ") || "none", "stroke-linejoin": "round" };
      group.append(svg("path", { d: runs.map(path).join(""), fill: "none", ...stroke }));
    }
    return group;
  };
  const swatch = (line, x, y) =>
    trace(line, [line.style === "points" ? [[x + 10, y]] : [[x, y], [x + 20, y]]], y + 5);

  class Plot {
    constructor(element) {
      const data = element.querySelector("script");
      this.spec = JSON.parse(data.textContent);
      this.log = Boolean(this.spec.log);
      this.zoomed = null;
      this.hidden = new Set();
      this.ticks = {};
      this.box = Object.assign(document.createElement("div"), { className: "chart", role: "img" });
      this.box.ariaLabel = `${this.spec.title}: ${this.spec.yLabel} against ${this.spec.xLabel}`;
      data.after(this.box);

      this.reset = lowtide.button("Reset", "Zoom out", () => this.zoom(null));
      this.reset.hidden = true;
      const log = lowtide.button("Log", "Logarithmic y axis", () => {
        log.ariaPressed = this.log = !this.log;
        this.draw();
      });
      log.ariaPressed = this.log;
      element.querySelector("figcaption").append(this.reset, log);
      lowtide.offerImages(element, (title) => this.picture(title));
      this.draw();
      new ResizeObserver(() => requestAnimationFrame(() => this.chart.setSize(this.size()))).observe(element);
    }

    /** Shows new data, and keeps the reader's zoom. */
    update(spec) {
      const labels = (one) => JSON.stringify(one.lines.map((line) => line.label));
      const sameLines = labels(spec) === labels(this.spec);
      this.spec = spec;
      if (sameLines) this.chart.setData(this.data());
      else this.draw();
    }

    /** Shows a range of x, or all of it; plots over time move together. */
    zoom(range) {
      const linked = this.spec.kind === "time" ? lowtide.plots.filter((plot) => plot.spec.kind === "time") : [this];
      for (const plot of linked) {
        plot.zoomed = range;
        plot.reset.hidden = !range;
        const [min, max] = plot.xRange();
        plot.chart.setScale("x", { min, max });
      }
    }

    size() {
      return { width: this.box.clientWidth, height: innerWidth < 600 ? 220 : 250 };
    }

    data() {
      return [this.spec.x, ...this.spec.lines.map((line) => (this.log ? line.y.map((y) => (y > 0 ? y : null)) : line.y))];
    }

    xRange() {
      const { x, kind } = this.spec;
      const first = kind === "plain" ? (x[0] ?? 0) : 0;
      return this.zoomed ?? [first, x.at(-1) > first ? x.at(-1) : first + 1];
    }

    yRange(min, max) {
      if (!this.log) return [Math.min(0, min ?? 0), max > 0 ? max * 1.08 : 1];
      if (!(max > 0)) return [0.1, 10];
      const top = Math.ceil(Math.log10(max * 1.02));
      return [10 ** Math.max(top - MAX_DECADES, Math.floor(Math.log10(min))), 10 ** top];
    }

    axis(name, label, format) {
      const rule = { stroke: lowtide.colour("rule"), width: 1 };
      const values = (chart, splits) => {
        const labels = splits.map((value) => (value == null ? null : format(value)));
        this.ticks[name] = splits.map((value, i) => [value, labels[i]]).filter(([, text]) => text != null);
        return labels;
      };
      return { label, values, stroke: lowtide.colour("muted"), font: FONT, labelFont: FONT, labelSize: 18, gap: 3, grid: rule, ticks: { ...rule, size: 4 } };
    }

    axes() {
      const tail = this.spec.kind === "tail";
      const x = { ...this.axis("x", this.spec.xLabel, tail ? percentile : figure), size: 24, space: 60 };
      const y = { ...this.axis("y", this.spec.yLabel, figure), space: 32 };
      y.size = (chart, labels) => Math.max(44, 12 + 7.5 * Math.max(0, ...(labels ?? []).map((text) => text?.length ?? 0)));
      if (tail) x.incrs = [0.01, 0.05, 0.25, 1, 2];
      if (tail && !this.zoomed) x.space = (chart, axis, min, max, width) => (max - min > 1.5 ? width / (max - min) / 2 : 60);
      if (this.log) y.grid.filter = y.ticks.filter = y.filter = (chart, splits) => splits.map((value) => (isRound(Math.log10(value)) ? value : null));
      return [x, y];
    }

    series(line) {
      const { colour, opacity, width, dash } = pen(line);
      const stroke = translucent(colour, opacity);
      const dots = line.style === "points";
      // A value between two gaps has no line to show it.
      const lone = (chart, i) => chart.data[i].flatMap((y, at, all) => (y != null && all[at - 1] == null && all[at + 1] == null ? [at] : []));
      return {
        label: line.label,
        show: !this.hidden.has(line.label),
        stroke,
        width,
        dash: dash.map((length) => length * devicePixelRatio),
        fill: line.style === "area" ? translucent(colour, 0.15) : undefined,
        points: { show: dots, size: dots ? 4 : 2.5, width: 0, fill: stroke, filter: dots ? null : lone },
        value: (chart, y) => (y == null ? "" : figure(y, 4)),
        ...(dots && { paths: () => null }),
      };
    }

    draw() {
      const { kind, xLabel, lines } = this.spec;
      const select = (chart) => {
        const { left, width } = chart.select;
        chart.setSelect({ left: 0, width: 0 }, false);
        if (width > 4) this.zoom([chart.posToVal(left, "x"), chart.posToVal(left + width, "x")]);
      };
      const toggle = (chart, i, change) => {
        if (i > 0 && "show" in change) this.hidden[change.show ? "delete" : "add"](lines[i - 1].label);
      };
      const options = {
        ...this.size(),
        padding: [10, kind === "tail" ? 24 : 16, 0, 0],
        scales: {
          x: { time: false, range: () => this.xRange() },
          y: { distr: this.log ? 3 : 1, range: (chart, min, max) => this.yRange(min, max) },
        },
        axes: this.axes(),
        series: [
          { label: xLabel, value: (chart, x) => (x == null ? "" : kind === "tail" ? percentile(x) : figure(x, 6)) },
          ...lines.map((line) => this.series(line)),
        ],
        cursor: {
          y: false,
          drag: { x: true, y: false, setScale: false },
          bind: { dblclick: () => () => this.zoom(null) },
          ...(kind === "time" && { sync: { key: "time", setSeries: false, filters: { pub: (type) => type === "mousemove" } } }),
        },
        hooks: { setSelect: [select], setSeries: [toggle], drawClear: [(chart) => this.shadeWarmup(chart)] },
      };
      this.chart?.destroy();
      this.chart = new uPlot(options, this.data(), this.box);
      this.box.querySelectorAll(".u-series:not(:first-child) .u-marker").forEach((marker, i) => {
        marker.append(svg("svg", { width: 20, height: 10 }, swatch(lines[i], 0, 5)));
      });
      this.zoomByTouch();
    }

    /** The share of the plot's width that the warm-up covers. */
    warmupShare() {
      const [min, max] = this.xRange();
      return Math.min(1, Math.max(0, ((this.spec.warmup ?? min) - min) / (max - min)));
    }

    shadeWarmup({ ctx, bbox }) {
      ctx.save();
      ctx.fillStyle = lowtide.colour("shade");
      ctx.fillRect(bbox.left, bbox.top, bbox.width * this.warmupShare(), bbox.height);
      ctx.restore();
    }

    zoomByTouch() {
      const { chart } = this;
      let from = 0;
      const at = (event) => Math.min(chart.over.clientWidth, Math.max(0, event.clientX - chart.over.getBoundingClientRect().left));
      const select = (event, done) =>
        chart.setSelect({ left: Math.min(from, at(event)), width: Math.abs(at(event) - from), top: 0, height: chart.over.clientHeight }, done);
      const on = (type, action) => chart.over.addEventListener(type, (event) => event.pointerType === "touch" && action(event));
      on("pointerdown", (event) => (from = at(event)));
      on("pointermove", (event) => select(event, false));
      on("pointerup", (event) => select(event, true));
      on("pointercancel", () => chart.setSelect({ left: 0, width: 0 }, false));
    }

    /** What the plot shows now, as a drawing of the same size on any screen. */
    picture(title) {
      const [width, left, top, right, bottom] = [640, 76, 38, 612, 310];
      const { chart, spec } = this;
      const x = (value) => left + ((right - left) * (chart.valToPos(value, "x", true) - chart.bbox.left)) / chart.bbox.width;
      const y = (value) => top + ((bottom - top) * (chart.valToPos(value, "y", true) - chart.bbox.top)) / chart.bbox.height;
      const text = (words, attributes) => svg("text", { "text-anchor": "middle", ...attributes }, words);
      const rule = (d) => svg("path", { d, stroke: lowtide.colour("rule") });
      const area = { x: left, y: top, width: right - left, height: bottom - top };
      const lines = svg("g", { "clip-path": "url(#area)" });
      const legend = svg("g", {});
      let [keyX, keyY] = [left, bottom + 62];
      spec.lines.forEach((line, i) => {
        if (this.hidden.has(line.label)) return;
        const runs = [[]];
        chart.data[i + 1].forEach((value, at) => (value == null ? runs.push([]) : runs.at(-1).push([x(spec.x[at]), y(value)])));
        lines.append(trace(line, runs.filter((run) => run.length), bottom));
        const room = 40 + 7 * line.label.length;
        if (keyX > left && keyX + room > width) [keyX, keyY] = [left, keyY + 18];
        legend.append(swatch(line, keyX, keyY - 4), text(line.label, { x: keyX + 25, y: keyY, "text-anchor": "start" }));
        keyX += room;
      });
      return lowtide.sheet(
        width,
        keyY + 14,
        title,
        svg("clipPath", { id: "area" }, svg("rect", area)),
        svg("rect", { ...area, width: area.width * this.warmupShare(), opacity: 0.05 }),
        ...this.ticks.x.flatMap(([value, label]) => [rule(`M${x(value)} ${top}V${bottom}`), text(label, { x: x(value), y: bottom + 18 })]),
        ...this.ticks.y.flatMap(([value, label]) => [rule(`M${left} ${y(value)}H${right}`), text(label, { x: left - 6, y: y(value) + 4, "text-anchor": "end" })]),
        text(spec.xLabel, { x: (left + right) / 2, y: bottom + 38 }),
        text(spec.yLabel, { transform: `translate(20 ${(top + bottom) / 2}) rotate(-90)` }),
        lines,
        svg("rect", { ...area, fill: "none", stroke: lowtide.colour("muted") }),
        legend,
      );
    }
  }

  document.querySelectorAll("figure.plot").forEach((element) => lowtide.plots.push(new Plot(element)));
}
