// The charts of a sweep, from the JSON that SweepReport.java writes. Two keys span each chart, and the reader picks a
// value of every other.
"use strict";
{
  const section = document.querySelector(".compare");
  const { keys, figures, shown } = JSON.parse(section.querySelector("script").textContent);
  const NONE = { name: "", values: [""] };
  /** Values further apart than this start on a logarithmic scale. */
  const WIDE_RANGE = 50;

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const menu = (label, choices, chosen, choose) => {
    const select = make("select", { ariaLabel: label });
    choices.forEach((choice) => select.append(new Option(choice)));
    select.selectedIndex = chosen;
    select.addEventListener("change", () => choose(select.selectedIndex));
    return select;
  };

  const varied = keys.filter((key) => key.values.length > 1);
  // Cases are different experiments, so where two other keys can be compared, a chart keeps to one case.
  const spanning = varied.length > 2 ? varied.filter((key) => key.name !== "case") : varied;
  const view = { rows: spanning[0] ?? keys[0] ?? NONE, columns: spanning[1] ?? NONE, picked: new Map(keys.map((key) => [key, 0])) };
  view.kind = view.columns.values.length > 6 || (view.rows.values.length >= 4 && view.columns.values.length >= 4) ? "heat" : "bars";
  if (view.kind === "bars" && view.columns.values.length > view.rows.values.length) [view.rows, view.columns] = [view.columns, view.rows];
  const others = () => varied.filter((key) => key !== view.rows && key !== view.columns);

  const cell = (row, column) =>
    keys.reduce((index, key) => index * key.values.length + (key === view.rows ? row : key === view.columns ? column : view.picked.get(key)), 0);

  class Comparison {
    constructor(name) {
      this.figure = figures.find((figure) => figure.name === name);
      this.log = null;
      this.heading = make("h3");
      this.box = make("div");
      const chooser = menu("Figure", figures.map((figure) => figure.title), figures.indexOf(this.figure), (i) => {
        [this.figure, this.log] = [figures[i], null];
        this.draw();
      });
      this.logButton = lowtide.button("Log", "Logarithmic scale", (button) => {
        this.log = button.ariaPressed !== "true";
        this.draw();
      });
      this.element = make("figure", {}, make("figcaption", {}, this.heading, chooser, this.logButton), this.box);
      lowtide.offerImages(this.element, (title) => lowtide.standalone(this.box.firstChild, title));
    }

    draw() {
      const { rows, columns, kind, picked } = view;
      const { title, mean, margin } = this.figure;
      const at = (row, column) => ({ mean: mean[cell(row, column)], margin: margin[cell(row, column)] });
      const means = rows.values.flatMap((row, r) => columns.values.map((column, c) => at(r, c).mean)).filter((value) => value != null);
      const least = Math.min(...means);
      const log = this.log ?? (least > 0 && Math.max(...means) > WIDE_RANGE * least);
      const caption = others().map((key) => `${key.name}: ${key.values[picked.get(key)]}`).join("; ");
      this.heading.textContent = title;
      this.logButton.ariaPressed = log;
      this.width = this.element.clientWidth;
      this.element.classList.toggle("absent", !means.length);
      if (!means.length) {
        this.box.replaceChildren(make("p", { className: "note" }, `No run has this figure with ${caption || "these values"}.`));
        return;
      }
      this.box.replaceChildren(lowtide.charts[kind]({ rows, columns, at, log, caption, width: this.width }));
      this.box.firstChild.ariaLabel = title;
    }
  }

  const comparisons = shown.map((name) => new Comparison(name));
  const controls = make("div", { className: "controls" });

  const draw = () => {
    const focused = [...controls.querySelectorAll("select")].indexOf(document.activeElement);
    const control = (label, choices, chosen, choose) =>
      make("label", {}, label, menu(label, choices, chosen, (i) => {
        choose(i);
        draw();
      }));
    const span = (label, side, opposite) =>
      control(label, varied.map((key) => key.name), varied.indexOf(view[side]), (i) => {
        if (view[opposite] === varied[i]) view[opposite] = view[side];
        view[side] = varied[i];
      });
    const kinds = ["bars", "heat"];
    controls.replaceChildren(
      ...others().map((key) => control(key.name, key.values, view.picked.get(key), (i) => view.picked.set(key, i))),
      control("Chart", ["bars", "heat map"], kinds.indexOf(view.kind), (i) => (view.kind = kinds[i])),
      ...(varied.length > 1 ? [span("Rows", "rows", "columns"), span(view.kind === "heat" ? "Columns" : "Colours", "columns", "rows")] : []),
    );
    controls.querySelectorAll("select")[focused]?.focus();
    comparisons.forEach((comparison) => comparison.draw());
  };

  section.append(controls, make("div", { className: "plots" }, ...comparisons.map((comparison) => comparison.element)));
  draw();
  const refit = () => comparisons.filter((one) => one.width !== one.element.clientWidth).forEach((one) => one.draw());
  new ResizeObserver(() => requestAnimationFrame(refit)).observe(section);
}
