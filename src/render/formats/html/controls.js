const slider = /** @type {HTMLInputElement} */ (part("slider"));

/**
 * Makes the buttons, the slider and the keys move.
 * @param {() => number} here
 * @param {(place: number) => void} go It may be given a place beyond either end.
 */
function bindControls(here, go) {
  /** @type {Record<string, () => number>} */
  const moves = { first: () => 0, back: () => here() - 1, forward: () => here() + 1, last: () => Infinity };
  /** @type {Record<string, string | undefined>} */
  const keys = { ArrowRight: "forward", l: "forward", " ": "forward", ArrowLeft: "back", h: "back", Home: "first", End: "last" };
  for (const [id, move] of Object.entries(moves)) part(id).onclick = () => go(move());
  slider.oninput = () => go(slider.valueAsNumber);
  addEventListener("keydown", event => {
    const id = keys[event.key], pressesButton = event.key === " " && within(event, "button, summary");
    if (!id || pressesButton || !isCommand(event) || part("controls").hidden) return;
    event.preventDefault();
    go(moves[id]());
  });
}

/**
 * Whether a key is the page's to use, and not a field's or the browser's.
 * @param {KeyboardEvent} event
 */
function isCommand(event) {
  return !within(event, "textarea, select, input:not(#slider)") && !event.altKey && !event.ctrlKey && !event.metaKey;
}

/** @param {{at: number, last: number, open?: boolean, words: string}} place `open` if more may follow. */
function showPlace({ at, last, open, words }) {
  slider.max = String(last);
  slider.value = String(at);
  slider.ariaValueText = words;
  if (part("place").textContent !== words) part("place").textContent = words;
  const focused = document.activeElement;
  for (const id of ["first", "back"]) part(id).toggleAttribute("disabled", at === 0);
  for (const id of ["last", "forward"]) part(id).toggleAttribute("disabled", at === last && !open);
  if (focused?.matches(":disabled")) slider.focus({ preventScroll: true });
}
