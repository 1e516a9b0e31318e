// Grouped bars and heat maps as SVG. Both take {rows, columns, at(row, column), log, width, caption}, where rows and
// columns are {name, values}, and `at` gives {mean, margin}, either of which may be null.
"use strict";
{
  const { svg } = lowtide;
  const COLOURS = 6;
  const LINE = 15;
  /** Light to dark in one direction of lightness, after Brewer's YlGnBu, so that it reads in grey too. */
  const RAMP = [[255, 255, 217], [199, 233, 180], [65, 182, 196], [34, 94, 168], [8, 29, 88]];

  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = "12px " + getComputedStyle(document.body).fontFamily;
  const measure = (words) => ruler.measureText(words).width;
  const widest = (texts) => Math.max(0, ...texts.map(measure));

  const places = (value) => (value === 0 ? 0 : Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(value.toPrecision(3)))))));
  const brief = (value) => String(Number(value.toPrecision(4)));
  const mean = (point) => (point.mean == null ? "–" : point.mean.toFixed(places(point.mean)));
  const margin = (point) => (point.margin == null ? "" : "±" + point.margin.toFixed(places(point.mean)));
  const text = (words, x, y, attributes = {}) => svg("text", { x, y, "dominant-baseline": "central", ...attributes }, words);

  /** Lines no wider than `width`, broken at spaces and commas where there are any. */
  const wrap = (words, width) => {
    const lines = [""];
    for (const piece of words.match(/[^\s,]*[\s,]*/g).flatMap((word) => (measure(word.trim()) > width ? [...word] : [word]))) {
      if (lines.at(-1) && measure((lines.at(-1) + piece).trim()) > width) lines.push("");
      lines[lines.length - 1] += piece;
    }
    return lines.map((line) => line.trim());
  };
  const block = (lines, x, middle, attributes) => lines.map((line, i) => text(line, x, middle + LINE * (i - (lines.length - 1) / 2), attributes));

  const points = ({ rows, columns, at }) => rows.values.flatMap((row, r) => columns.values.map((column, c) => at(r, c))).filter((point) => point.mean != null);
  const hint = ({ rows, columns }, r, c, point) =>
    svg("title", {}, `${[rows.values[r], columns.values[c]].filter(Boolean).join(", ")}: ${mean(point)} ${margin(point)}`);

  const frame = (chart, width, height, parts) => {
    const caption = chart.caption ? wrap(chart.caption, width) : [];
    const drawing = svg("svg", { width, height: height + LINE * caption.length, role: "img" });
    drawing.setAttribute("viewBox", `0 0 ${width} ${height + LINE * caption.length}`);
    [...parts, ...caption.map((line, i) => text(line, 0, height + LINE * i + 6, { class: "muted" }))].forEach((part) => drawing.append(part));
    return drawing;
  };

  /** An axis from zero, or over whole decades: the ticks, and each value's share of its length. */
  const axis = (all, log, room) => {
    const positive = all.map((point) => point.mean).filter((value) => value > 0);
    // One wild interval must not flatten every bar, so whiskers may run off the end.
    const top = Math.min(1.5 * Math.max(0, ...positive), Math.max(...all.map((point) => point.mean + (point.margin ?? 0))));
    const clamp = (share) => Math.min(1, Math.max(0, share));
    if (log && positive.length) {
      const from = Math.ceil(Math.log10(Math.min(...positive)) - 1.1);
      const decades = Math.ceil(Math.log10(top)) - from;
      const every = Math.ceil((decades * 55) / room);
      const ticks = Array.from({ length: Math.floor(decades / every) + 1 }, (_, i) => 10 ** (from + i * every));
      return { ticks, share: (value) => (value > 0 ? clamp((Math.log10(value) - from) / decades) : 0) };
    }
    const end = top > 0 ? top : 1;
    const rough = end / Math.max(2, Math.floor(room / 55));
    const step = [1, 2, 2.5, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
    return { ticks: Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, i) => i * step), share: (value) => clamp(value / end) };
  };

  const paint = (c) => ({ style: `fill: var(--c${c % COLOURS})`, "fill-opacity": [1, 0.55, 0.3][Math.floor(c / COLOURS) % 3] });

  /** Returns the legend's height. */
  const legend = ({ columns, width }, parts) => {
    if (!columns.name) return 0;
    let [x, y] = [measure(columns.name) + 12, 12];
    parts.push(text(columns.name, 0, y, { class: "muted" }));
    columns.values.forEach((value, c) => {
      const lines = wrap(value, width - 16);
      if (x + widest(lines) + 16 > width) [x, y] = [0, y + 18];
      parts.push(svg("rect", { x, y: y - 5, width: 10, height: 10, rx: 2, ...paint(c) }), ...lines.map((line, i) => text(line, x + 15, y + LINE * i)));
      x += widest(lines) + 30;
      y += LINE * (lines.length - 1);
    });
    return y + 10;
  };

  const bars = (chart) => {
    const { rows, columns, at, width } = chart;
    const parts = [];
    const all = points(chart);
    const labels = rows.values.map((value) => wrap(value, 0.34 * width));
    const left = widest(labels.flat()) + 10;
    const room = width - left - Math.max(20, widest(all.map((point) => `${mean(point)} ${margin(point)}`)) + 10);
    const scale = axis(all, chart.log, room);
    const x = (value) => left + room * scale.share(value);
    const thickness = columns.values.length > 2 ? 15 : 20;
    const top = legend(chart, parts) + 20;
    const marks = [];
    let y = top;
    labels.forEach((lines, r) => {
      const height = Math.max(thickness * columns.values.length, LINE * lines.length) + 12;
      marks.push(...block(lines, left - 8, y + height / 2, { "text-anchor": "end" }));
      columns.values.forEach((value, c) => {
        const point = at(r, c);
        const middle = y + height / 2 + thickness * (c - (columns.values.length - 1) / 2);
        const [low, high] = [-1, 1].map((side) => x(point.mean + side * point.margin));
        const label = text(mean(point) + " ", high + 5, middle);
        label.append(svg("tspan", { class: "muted" }, margin(point)));
        const bar = svg("g", {}, hint(chart, r, c, point), label);
        if (point.mean != null) bar.append(svg("rect", { class: "mark", x: left, y: middle - thickness / 2 + 1, width: Math.max(1, x(point.mean) - left), height: thickness - 2, ...paint(c) }));
        if (high - low >= 1) bar.append(svg("path", { class: "whisker", d: `M${low} ${middle - 3}v6m0 -3H${high}m0 -3v6` }));
        marks.push(bar);
      });
      y += height;
    });
    parts.push(text(rows.name, Math.max(left - 8, measure(rows.name)), top - 8, { class: "muted", "text-anchor": "end" }));
    for (const tick of scale.ticks) {
      parts.push(svg("path", { class: "rule", d: `M${x(tick)} ${top}V${y}` }), text(brief(tick), x(tick), y + 10, { class: "muted", "text-anchor": "middle" }));
    }
    return frame(chart, width, y + 24, parts.concat(marks));
  };

  const shade = (share) => {
    const place = Math.min(share, 0.9999) * (RAMP.length - 1);
    const [from, to] = RAMP.slice(Math.floor(place));
    return `rgb(${from.map((part, i) => Math.round(part + (to[i] - part) * (place % 1))).join(" ")})`;
  };

  const heat = (chart) => {
    const { rows, columns, at } = chart;
    const all = points(chart);
    const means = all.map((point) => point.mean).filter((value) => !chart.log || value > 0);
    const warp = chart.log ? Math.log : (value) => value;
    const [least, greatest] = [Math.min(...means), Math.max(...means)];
    const share = (value) => (greatest > least && value > least ? (warp(value) - warp(least)) / (warp(greatest) - warp(least)) : 0);
    const labels = rows.values.map((value) => wrap(value, 0.3 * chart.width));
    const left = widest([rows.name, ...labels.flat()]) + 10;
    const side = Math.max((chart.width - left) / columns.values.length, widest(all.flatMap((point) => [mean(point), margin(point)])) + 6, 36);
    const width = Math.round(left + side * columns.values.length);
    const heads = columns.values.map((value) => wrap(value, side - 4));
    const top = 24 + LINE * Math.max(...heads.map((lines) => lines.length));
    const height = Math.max(38, 6 + LINE * Math.max(...labels.map((lines) => lines.length)));
    const centred = { "text-anchor": "middle" };
    const parts = [
      text(columns.name, (left + width) / 2, 11, { class: "muted", ...centred }),
      text(rows.name, left - 8, top - 10, { class: "muted", "text-anchor": "end" }),
      ...heads.flatMap((lines, c) => block(lines, left + side * (c + 0.5), top - 3 - (LINE * lines.length) / 2, centred)),
    ];
    labels.forEach((lines, r) => {
      const y = top + height * r;
      parts.push(...block(lines, left - 8, y + height / 2, { "text-anchor": "end" }));
      columns.values.forEach((value, c) => {
        const point = at(r, c);
        const x = left + side * c;
        const known = point.mean != null;
        const ink = known ? { fill: share(point.mean) > 0.6 ? "#fff" : "#111" } : {};
        const tile = svg("rect", { x: x + 1, y: y + 1, width: side - 2, height: height - 2, rx: 3, ...(known ? { class: "mark", fill: shade(share(point.mean)) } : { class: "empty" }) });
        const figures = block([mean(point), margin(point)].filter(Boolean), x + side / 2, y + height / 2, { ...centred, ...ink });
        figures[1]?.setAttribute("font-size", 10.5);
        parts.push(svg("g", {}, hint(chart, r, c, point), tile, ...figures));
      });
    });
    const y = top + height * labels.length + 14;
    if (greatest > least) {
      const [low, high] = [least, greatest].map((value) => mean({ mean: value }));
      const from = left + measure(low) + 8;
      parts.push(text(low, left + 1, y, { class: "muted" }), text(high + (chart.log ? " (log)" : ""), from + 102, y, { class: "muted" }));
      for (let i = 0; i < 24; i++) parts.push(svg("rect", { x: from + 4 * i, y: y - 4, width: 4.5, height: 8, fill: shade(i / 23) }));
    }
    return frame(chart, width, y + 14, parts);
  };

  lowtide.charts = { bars, heat };
}
