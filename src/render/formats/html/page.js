const root = document.documentElement;
document.getElementById("theme").onclick = () => {
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
};

// The general rule, for the label under the pointer or the focus.
const panel = document.getElementById("rule");
function showRule(name) {
  const rules = [...document.querySelectorAll("template")].filter(rule => rule.dataset.rule === name);
  panel.replaceChildren(...rules.map(rule => rule.content.cloneNode(true)));
}
const isStepper = typeof steps !== "undefined";
for (const kind of ["pointerover", "focusin"]) {
  addEventListener(kind, ({ target }) => {
    if (panel.contains(target)) return;
    const label = target.closest?.("abbr") ?? target.closest?.(".tree:has(> .bar)")?.querySelector(":scope > .bar abbr");
    if (label || !isStepper) showRule(label?.textContent);
  });
}
if (isStepper) begin();
