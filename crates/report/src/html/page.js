"use strict";

document.addEventListener("click", ({ target }) => {
  if (!target.matches(".save")) return;
  const figure = target.closest("figure");
  const svg = new XMLSerializer().serializeToString(figure.querySelector("svg"));
  const name = figure.querySelector("b").textContent.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["figure"];
  const link = document.createElement("a");
  link.href = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(svg);
  link.download = name.join("-") + ".svg";
  link.click();
});

document.getElementById("filter")?.addEventListener("input", ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/);
  for (const scenario of document.querySelectorAll(".scenario")) {
    const heading = scenario.querySelector("summary").textContent.toLowerCase();
    scenario.hidden = !words.every((word) => heading.includes(word));
  }
});

function openLinkedScenario() {
  const scenario = document.getElementById(location.hash.slice(1));
  if (!scenario?.matches(".scenario")) return;
  scenario.hidden = false;
  scenario.open = true;
  scenario.scrollIntoView();
}
addEventListener("hashchange", openLinkedScenario);
openLinkedScenario();
