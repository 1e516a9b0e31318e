// What every page has: the theme, buttons, and copying. Later scripts add to `lowtide`.
"use strict";
const lowtide = (window.lowtide = { plots: [] });

lowtide.button = (label, hint, action) => {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: label, title: hint });
  button.addEventListener("click", () => action(button));
  return button;
};

/** The present value of one of the style sheet's colours, such as "ink" or "c0". */
lowtide.colour = (name) => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();

/** Does some work in the light theme, which is the one for paper. */
lowtide.inLight = (work) => {
  const classes = document.documentElement.classList;
  const dark = classes.contains("dark");
  classes.remove("dark");
  try {
    return work();
  } finally {
    classes.toggle("dark", dark);
  }
};

{
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isDark = () => document.documentElement.classList.contains("dark");
  const toggle = lowtide.button("", "Switch between light and dark", () => setDark(!isDark()));
  const setDark = (dark) => {
    document.documentElement.classList.toggle("dark", dark);
    toggle.textContent = dark ? "Light" : "Dark";
    lowtide.plots.forEach((plot) => plot.draw());
  };
  document.querySelector("header").prepend(toggle);
  system.addEventListener("change", () => setDark(system.matches));
  addEventListener("beforeprint", () => setDark(false));
  setDark(system.matches);

  for (const block of document.querySelectorAll(".code")) {
    const text = block.querySelector("pre");
    const copy = (button) => {
      // Where the clipboard is refused, the text is at least selected.
      getSelection().selectAllChildren(text);
      navigator.clipboard?.writeText(text.textContent).then(
        () => (button.textContent = "Copied"),
        () => (button.textContent = "Selected"),
      );
    };
    block.append(lowtide.button("Copy", "Copy to the clipboard", copy));
  }
}
