// @ts-check
// Finds nodes by name on the page of a fit. Names reach the page as text only.
"use strict";
(() => {
  const shown = 20;
  const box = /** @type {HTMLInputElement} */ (document.getElementById("look-up"));
  const table = /** @type {HTMLTableElement} */ (document.getElementById("found"));
  const status = /** @type {HTMLElement} */ (document.getElementById("matches"));
  /** @type {[string, ...(string | number)[]][]} */
  const nodes = JSON.parse(document.getElementById("nodes")?.textContent ?? "[]");
  const names = nodes.map(([name]) => name.toLowerCase());

  box.addEventListener("input", () => {
    const wanted = box.value.trim().toLowerCase();
    const whole = nodes.filter((_, i) => wanted && names[i] === wanted);
    const found = whole.concat(nodes.filter((_, i) => wanted && names[i] !== wanted && names[i].includes(wanted)));
    table.tBodies[0].replaceChildren();
    for (const node of found.slice(0, shown)) {
      const row = table.tBodies[0].insertRow();
      for (const value of node) {
        row.insertCell().textContent = typeof value === "number" ? value.toLocaleString("en") : value;
      }
    }
    table.hidden = found.length === 0;
    status.textContent = "";
    if (found.length > shown) {
      status.textContent = `The first ${shown} of ${found.length.toLocaleString("en")} matches.`;
    } else if (wanted && found.length === 0) {
      status.textContent = "No name matches.";
    }
  });
})();
