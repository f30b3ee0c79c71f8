const part = id => document.getElementById(id);
const markup = numbers => numbers.map(number => run.words[number]).join(" ");
const last = steps.length - 1;
let current = 0;

function row(index) {
  const [, configuration, rules] = steps[index];
  const number = run.first + index, state = index === current ? " aria-current=step" : "";
  return `<div class=row data-step=${index}${state}><span><a href="#step=${number}">${number}</a> ${index ? run.arrow : ""}</span>` +
    `<span>${markup(configuration)}</span><span>${markup(rules)}</span></div>`;
}

function rows(from, to) {
  return Array.from({ length: to - from + 1 }, (_, offset) => row(from + offset)).join("") + run.legend;
}

function go(index) {
  current = Math.max(0, Math.min(last, index));
  part("derivation").innerHTML = `<div>${markup(steps[current][0])}${current === last ? run.ending : ""}</div>`;
  part("trace").innerHTML = rows(Math.max(0, current - 5), current);
  part("slider").value = current;
  part("place").value = `step ${run.first + current} of ${run.first + last}`;
  part("first").disabled = part("back").disabled = current === 0;
  part("last").disabled = part("forward").disabled = current === last;
  showRule(part("derivation").querySelector("abbr")?.textContent);
  // A browser may refuse this when it is asked very often; the step is shown all the same.
  try { history.replaceState(null, "", `#step=${run.first + current}`); } catch {}
}

function begin() {
  const follow = () => go(Number(location.hash.match(/step=(\d+)/)?.[1] ?? 0) - run.first);
  part("below").append(part("rule"));
  part("slider").max = last;
  part("slider").oninput = ({ target }) => go(Number(target.value));
  const moves = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => last };
  for (const [id, move] of Object.entries(moves)) part(id).onclick = () => go(move());
  const keys = { ArrowRight: "forward", l: "forward", " ": "forward", ArrowLeft: "back", h: "back", Home: "first", End: "last" };
  addEventListener("keydown", event => {
    const pressesButton = event.key === " " && event.target.closest?.("button");
    if (!keys[event.key] || pressesButton || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(moves[keys[event.key]]());
  });
  addEventListener("hashchange", follow);
  // Paper gets the whole run.
  addEventListener("beforeprint", () => {
    const trees = steps.slice(1).map(([tree], index) => `<h2>Step ${run.first + index + 1}</h2>${markup(tree)}`);
    part("trace").innerHTML = (run.printsTrees ? trees.join("") : rows(0, last)) + run.ending;
    if (run.printsTrees || current === 0 || current === last) part("derivation").innerHTML = "";
  });
  addEventListener("afterprint", () => go(current));
  follow();
}
