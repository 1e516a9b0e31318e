// Saves a figure as SVG, or as a PNG of that SVG. Images are always light, with their title and legend.
"use strict";
{
  const PNG_SCALE = 3;
  const FONT = "Helvetica, Arial, sans-serif";
  const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-size", "font-weight", "text-anchor", "dominant-baseline"];

  const svg = (lowtide.svg = (tag, attributes, ...children) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
    element.append(...children);
    return element;
  });

  /** A white sheet with a title. */
  lowtide.sheet = (width, height, title, ...children) =>
    svg(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT, "font-size": 13, fill: lowtide.colour("ink") },
      svg("rect", { width, height, fill: "#fff" }),
      svg("text", { x: 12, y: 22, "font-size": 15, "font-weight": "bold" }, title),
      ...children,
    );

  const download = (blob, name) => {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };

  const savePng = async (markup, name) => {
    const image = new Image();
    image.src = "data:image/svg+xml," + encodeURIComponent(markup);
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    canvas.toBlob((blob) => download(blob, name));
  };

  /** Adds the buttons to a figure's caption; `picture` makes a sheet from the figure's title. */
  lowtide.offerImages = (figure, picture) => {
    const caption = figure.querySelector("figcaption");
    const title = () => caption.firstChild?.textContent ?? "";
    const name = () => title().toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80) || "plot";
    const markup = () => new XMLSerializer().serializeToString(lowtide.inLight(() => picture(title())));
    if (!caption.firstElementChild) caption.replaceChildren(Object.assign(document.createElement("h3"), { textContent: title() }));
    caption.append(
      lowtide.button("PNG", "Save as a PNG image", () => savePng(markup(), name() + ".png")),
      lowtide.button("SVG", "Save as a vector image", () => download(new Blob([markup()], { type: "image/svg+xml" }), name() + ".svg")),
    );
  };

  /** A drawing of the page, with what the style sheets gave it written into each element. */
  lowtide.standalone = (drawing, title) => {
    const copy = drawing.cloneNode(true);
    const copies = copy.querySelectorAll("*");
    drawing.querySelectorAll("*").forEach((element, i) => {
      const style = getComputedStyle(element);
      PAINT.forEach((name) => copies[i].style.setProperty(name, style.getPropertyValue(name)));
    });
    const box = drawing.viewBox.baseVal;
    const { width, height } = box?.width ? box : drawing.getBoundingClientRect();
    Object.entries({ x: 12, y: 32, width, height }).forEach(([name, value]) => copy.setAttribute(name, value));
    return lowtide.sheet(Math.ceil(Math.max(width, 8 * title.length)) + 24, Math.ceil(height) + 44, title, copy);
  };

  for (const figure of document.querySelectorAll("figure:not(.plot)")) {
    const drawing = figure.querySelector("svg");
    if (drawing && figure.querySelector("figcaption")) lowtide.offerImages(figure, (title) => lowtide.standalone(drawing, title));
  }
}
