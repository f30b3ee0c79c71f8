/** @param {string} id */
const part = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * What an event happened to, or the nearest element round that, if it matches.
 * @param {Event} event
 * @param {string} selector
 */
const within = ({ target }, selector) =>
  /** @type {HTMLElement | null} */ (target instanceof Element ? target.closest(selector) : null);

part("theme").onclick = () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
};

/**
 * Shows the general rule of this name, or none.
 * @param {string | null} [name]
 */
function showRule(name) {
  const rules = [...document.querySelectorAll("template")].filter(rule => rule.dataset.rule === name);
  part("rule").replaceChildren(...rules.map(rule => rule.content.cloneNode(true)));
}

// A rule that has a place of its own on the page stays until another is pointed at.
for (const kind of ["pointerover", "focusin"]) {
  addEventListener(kind, event => {
    if (within(event, "#rule")) return;
    const label = within(event, "abbr") ?? within(event, "button")?.querySelector(":scope > abbr") ??
      within(event, ".tree:has(> .bar)")?.querySelector(":scope > .bar abbr");
    if (label || !part("rule").classList.contains("kept")) showRule(label?.textContent);
  });
}
