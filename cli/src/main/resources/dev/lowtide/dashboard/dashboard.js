// Keeps the dashboard current with the news that DashboardPage.java writes.
"use strict";
{
  const STEP_MS = 500;
  const status = document.getElementById("status");
  const bodies = document.querySelectorAll("table:not(.u-legend) > tbody");

  const row = (cells) => {
    const line = document.createElement("tr");
    cells.forEach((text, i) => Object.assign(line.insertCell(), { textContent: text, className: i ? "" : "text" }));
    return line;
  };

  const refresh = async () => {
    let news;
    try {
      news = await (await fetch("now")).json();
    } catch {
      status.textContent = "The bottleneck has stopped. These are its last figures.";
      return;
    }
    status.textContent = news.status;
    news.tables.forEach((rows, i) => bodies[i].replaceChildren(...rows.map(row)));
    news.plots.forEach((spec, i) => spec.lines.length && lowtide.plots[i].update(spec));
    setTimeout(refresh, STEP_MS);
  };
  refresh();
}
