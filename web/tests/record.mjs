// `node web/tests/record.mjs RELEASED.html OUT.json` works in a released page by keys and clicks, and
// records the links that it makes, what it stores and what it shows. `released.test.mjs` replays them.

import { readFileSync, writeFileSync } from "node:fs";
import { host, launch, Tab } from "./browser.mjs";
import { shown } from "./shown.mjs";

const CLASSIC_RULES = `// Addition that doubles: 100% my own & untested
extends aexp
small-step
without PLUS-3

p = 2 * (n + m)
--------------- TWICE
n + m -> p
`;
const DECLARED_RULES = `grammar own
syntax
  n ::= Z | S(n)
judgement even
  form n even
  gives nothing
  start n even

  ------ E-ZERO
  Z even

  n even
  ------------ E-TWO
  S(S(n)) even
`;
const TYPING = "T-APP |- (\\x:int. x) 7 : int\n  T-ABS |- \\x:int. x : int -> int\n    T-VAR x : int |- x : int\n  T-INT |- 7 : int";

const example = name => tab => tab.choose("Example", name);
const rules = name => tab => tab.choose("Rules", name);
const paste = (id, text) => tab => tab.paste(id, text);
const view = name => tab => tab.click(name, "#tabs");
const click = (name, within) => tab => tab.click(name, within);
const forward = count => async tab => { for (let step = 0; step < count; step++) await tab.click("Forward"); };
const ruleFile = text => async tab => {
  await tab.page.getByText("Edit the rule file").click();
  await tab.paste("rules", text);
};
const fill = text => async tab => {
  await tab.page.locator("#filling").click();
  await tab.page.keyboard.type(text);
  await tab.press("Enter");
};

/** Each has a name, the editors that are typed in, and what is done. */
const SCENES = [
  ["a bundled example at a step", [], example("sum"), forward(7)],
  ["a bundled example at its end", [], example("foo_bar"), click("Last step")],
  ["a bundled example of declared rules, with its typing", [], example("twice"), forward(1), tab => tab.press("T")],
  ["an edited program with a store", ["program", "store"], example("first"),
    paste("program", "// 100% (mine) & 'yours' + λ!\ny := x + 1;\nz := y * 2"), paste("store", "x = 4"), forward(3)],
  ["a program with input", ["program", "input"], example("first"),
    paste("program", "read x; write x + 1"), paste("input", "41"), forward(2)],
  ["an edited example, which keeps its rules", ["program"], example("twice"), paste("program", "(λx:int. x + 1) (2 + 3)"), forward(2)],
  ["classic rules from the menu", ["program"], example("first"), paste("program", "(fun x -> x + x) (1 + 2)"), rules("cbn"), forward(1)],
  ["a classic rule file", ["program", "rules"], example("first"), paste("program", "(1 + 2) * 3"), ruleFile(CLASSIC_RULES), forward(1)],
  ["a declared rule file", ["program", "rules"], example("first"), paste("program", "S(S(S(S(Z))))"), ruleFile(DECLARED_RULES)],
  ["a rule file that does not load yet", ["rules"], example("first"), ruleFile("extends imp\nsmall-step\nwithout ADDD\n")],
  ["chosen successors", [], example("lattice"), click(/^5 - 2/, "#actions"), click(/^8 - 3/, "#actions")],
  ["the graph", [], example("lattice"), click(/^5 - 2/, "#actions"), view("graph")],
  ["a big step at a stage", [], example("foo_bar"), view("big-step"), click("First step"), forward(3)],
  ["a typing", [], example("inference"), view("typing")],
  ["a denotation", [], example("foo_bar"), view("denotation")],
  ["a proof", ["program"], example("gauss"), paste("program", "{x + 1 = 2} x := x + 1 {x = 2}"), view("proof")],
  ["the rule sheet", [], example("commute"), view("rules")],
  ["an exercise with no answer", ["program"], example("twice"), paste("program", "(λx:int. x) 7"), view("check"), click("typing", "#lead")],
  ["an exercise with a right answer", ["program", "answer"], example("twice"), paste("program", "(λx:int. x) 7"),
    view("check"), click("typing", "#lead"), paste("answer", TYPING)],
  ["a strict exercise with a wrong answer", ["answer"], example("foo_bar"), view("check"), click(/^Strict/),
    paste("answer", "(foo + 2) * (bar + 1)\n-> (4 + 2) * (bar + 1) by VAR\n-> 7 * (bar + 1) by ADD")],
  ["a tree in build", [], example("commute"), view("build"), click("→I"), click("∧I"), click("∧E2"), fill("p"), click("AX")],
  ["a tree with a move taken back", [], example("commute"), view("build"), click("→I"), click("∧I"), click("Finish this branch"), click("Back")],
  ["a tree with a way that was chosen", ["program"], example("twice"), paste("program", "1 + (2 + (3 + 4))"), view("build"),
    click("small-step", "#lead"), click("CONTEXT"), click(/^3 \+ 4/, "#actions")],
];

const [page, out] = process.argv.slice(2);
const browser = await launch();
const site = await host(readFileSync(page));
const records = [];
for (const [name, typed, ...actions] of SCENES) {
  const tab = await Tab.open(browser, "", undefined, site.address);
  for (const action of actions) await action(tab);
  // The address follows the work after a moment.
  await tab.page.waitForTimeout(500);
  const { link, state, local, session } = await tab.page.evaluate(() =>
    ({ link: location.hash.slice(1), state: history.state, local: { ...localStorage }, session: { ...sessionStorage } }));
  const record = { name, link, shows: await shown(tab, typed), state, session };
  if (Object.keys(local).length) {
    Object.assign(record, { local, showsWithNoLink: await shown(await tab.reopen(), typed) });
  }
  records.push(record);
  await tab.close();
}
writeFileSync(out, `${JSON.stringify(records, null, 2)}\n`);
await browser.close();
