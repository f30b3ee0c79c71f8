/** @param {number[]} numbers */
const markup = numbers => numbers.map(number => run.words[number]).join(" ");
const last = steps.length - 1;
let current = 0;

/** @param {number} index */
function row(index) {
  const [, configuration, rules] = steps[index];
  const number = run.first + index, state = index === current ? " aria-current=step" : "";
  return `<div class=row data-step=${index}${state}><span><a href="#step=${number}">${number}</a> ${index ? run.arrow : ""}</span>` +
    `<span>${markup(configuration)}</span><span>${markup(rules)}</span></div>`;
}

/**
 * @param {number} from
 * @param {number} to
 */
function rows(from, to) {
  return Array.from({ length: to - from + 1 }, (_, offset) => row(from + offset)).join("") + run.legend;
}

/** @param {number} index */
function go(index) {
  current = Math.max(0, Math.min(last, index));
  part("derivation").innerHTML = `<div>${markup(steps[current][0])}${current === last ? run.ending : ""}</div>`;
  part("trace").innerHTML = rows(Math.max(0, current - 5), current);
  showPlace({ at: current, last, words: `step ${run.first + current} of ${run.first + last}` });
  showRule(part("derivation").querySelector("abbr")?.textContent);
  // A browser may refuse this when it is asked very often; the step is shown all the same.
  try { history.replaceState(null, "", `#step=${run.first + current}`); } catch {}
}

const follow = () => go(Number(location.hash.match(/step=(\d+)/)?.[1] ?? 0) - run.first);
part("below").append(part("rule"));
part("rule").classList.add("kept");
bindControls(() => current, go);
addEventListener("hashchange", follow);
// Paper gets the whole run.
addEventListener("beforeprint", () => {
  const trees = steps.slice(1).map(([tree], index) => `<h2>Step ${run.first + index + 1}</h2>${markup(tree)}`);
  part("trace").innerHTML = (run.printsTrees ? trees.join("") : rows(0, last)) + run.ending;
  if (run.printsTrees || current === 0 || current === last) part("derivation").innerHTML = "";
});
addEventListener("afterprint", () => go(current));
follow();
