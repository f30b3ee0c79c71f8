// On every bundled example, the page shows and saves what the binary prints.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { json, launch, PHONE, plain, premise, Tab } from "./browser.mjs";

const browser = await launch();
after(() => browser.close());
const EXAMPLES = json(["examples"]).examples;
const FIXED_TABS = ["check", "build", "properties", "rules"];
/** The page explores as much of a graph as the stepper does. */
const COMMANDS = { "small-step": ["trace"], denotation: ["denote"], graph: ["graph", "--max-steps", "5000"] };

const commandOf = (view, { name, file }) =>
  [...view === "proof" && file.endsWith(".hoare") ? ["prove"] : COMMANDS[view] ?? ["derive", "--judgement", view], name];
const rulesOf = nodes => nodes.map(node => node.rule).filter(Boolean);
const labels = async tab => (await tab.page.locator("#derivation .bar abbr").allTextContents()).toSorted();
const views = async tab => (await tab.page.locator("#tabs button").allTextContents()).filter(name => !FIXED_TABS.includes(name));

async function stepsAlike(tab, name) {
  const { transitions: steps, outcome } = json(["trace", name]);
  const lines = premise(["trace", name]).trimEnd().split("\n");
  for (const step of steps.slice(0, outcome === "stuck" ? -1 : undefined).slice(0, 3)) {
    await tab.press("ArrowRight");
    assert.deepEqual(await labels(tab), rulesOf(step.derivation).toSorted());
  }
  await tab.press("End");
  assert.equal((await tab.text("#place")).replaceAll(",", ""), `step ${steps.length} of ${steps.length}`);
  // Its advice is about fields, where the binary's is about flags.
  const verdict = plain(lines.at(-1).split("; give")[0]).replaceAll("`", "");
  assert.ok((await tab.text("#verdict")).includes(verdict), `${await tab.text("#verdict")} is not ${verdict}`);
}

async function checksAlike(tab, name, answer) {
  await tab.click("check", "#tabs");
  await tab.paste("answer", answer);
  await tab.click("Check", "#actions");
  const expected = premise(["check", name, "-"], answer);
  assert.match(expected, /^correct/);
  assert.equal(await tab.text("#verdict"), plain(expected));
}

test("each example", async suite => {
  const tab = await Tab.open(browser);
  assert.deepEqual(await tab.page.locator("#examples option:enabled").allTextContents(), EXAMPLES.map(example => example.name));
  for (const example of EXAMPLES) {
    await suite.test(example.name, async () => {
      await tab.choose("Example", example.name);
      assert.equal(await tab.value("program"), example.source.trimEnd());
      const all = await views(tab);
      assert.ok(all.length > 0);
      for (const view of all) {
        const command = commandOf(view, example);
        await tab.click(view, "#tabs");
        const expected = premise([...command, "--format", "json"]);
        assert.equal((await tab.download("JSON")).text, expected, view);
        if (view === "small-step") await stepsAlike(tab, example.name);
        if (command[0] !== "derive") continue;
        const rules = rulesOf(JSON.parse(expected).derivation).toSorted();
        if (rules.length <= 2000) assert.deepEqual(await labels(tab), rules, view);
      }
      const command = commandOf(all[0], example);
      await tab.click(all[0], "#tabs");
      assert.equal((await tab.download("Text")).text, premise(command));
      if (command[0] === "trace") await checksAlike(tab, example.name, premise(command));
      if (command[0] === "derive") await checksAlike(tab, example.name, premise([...command, "--format", "outline"]));
    });
  }
  await tab.close();
});

test("each entry of the menu of downloads is the binary's export", async () => {
  const tab = await Tab.open(browser);
  const FLAGS = [[/slides/, "--slides"], [/rules left/, "--blank=rules"], [/results left/, "--blank=results"], [/with trees/, "--trees"]];
  for (const [address, command, least] of [
    ["example=foo_bar", ["trace", "foo_bar"], 25],
    ["example=twice&view=derive", ["derive", "twice"], 15],
    ["example=lattice&view=graph", ["graph", "lattice"], 12],
    ["example=twice&view=rules", ["rules", "stlc"], 12],
  ]) {
    await tab.follow(address);
    const entries = await tab.page.locator("#formats option").allTextContents();
    assert.ok(entries.length >= least, entries.join());
    for (const entry of entries) {
      const flags = FLAGS.filter(([words]) => words.test(entry)).map(([, flag]) => flag);
      const format = entry.match(/\w+/)[0].toLowerCase();
      assert.equal((await tab.download(entry)).text, premise([...command, "--format", format, ...flags]), entry);
    }
  }
  assert.equal((await tab.download("LaTeX")).name, "twice-rules.tex");
  await tab.close();
});

test("no view of any example is wider than a phone", async () => {
  const tab = await Tab.open(browser, "", PHONE);
  const overflows = () => tab.page.evaluate(() => {
    const wide = [...document.querySelectorAll("#derivation figure")].filter(figure => figure.scrollWidth > figure.clientWidth + 1);
    return wide.length + Number(document.documentElement.scrollWidth > 375);
  });
  const found = [];
  for (const { name } of EXAMPLES) {
    await tab.follow(`example=${name}&step=3`);
    for (const view of await tab.page.locator("#tabs button").allTextContents()) {
      await tab.click(view, "#tabs");
      if (await overflows()) found.push(`${name}: ${view}`);
    }
  }
  assert.deepEqual(found, []);
  await tab.close();
});

test("a property is proved in its tab, and the binary's proof is marked in the check tab", async () => {
  const tab = await Tab.open(browser);
  await tab.choose("Example", "twice");
  await tab.click("properties", "#tabs");
  await tab.click("Preservation", "#lead");
  await tab.click("Prove", "#actions");
  assert.equal(await tab.text("#verdict"), "1 proved.");
  assert.match(await tab.text("#derivation"), /By the induction hypothesis/);
  await tab.click("check", "#tabs");
  await tab.paste("answer", json(["rules", "stlc", "--prove", "Preservation"]).properties[0].proof);
  await tab.click("Check", "#actions");
  assert.match(await tab.text("#verdict"), /^correct: a proof of Preservation/);
});
