// Each piece of work is kept and listed, whatever else is opened, here or in another tab.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { after, test } from "node:test";
import { host, launch, link, PHONE, premise, Tab } from "./browser.mjs";

const browser = await launch();
after(() => browser.close());
const site = await host();
const open = (address, options) => Tab.open(browser, address, options, site.address);

const RULES =
  "extends aexp\nsmall-step\nwithout PLUS-3\n\np = 2 * (n + m)\n--- TWICE\nn + m -> p\n";
const EXERCISE = { rules: "stlc", program: "1 + 2", view: "check", judgement: "typing" };
const ANSWER = "T-ADD |- 1 + 2 : int\n  T-INT |- 1 : int\n  T-INT |- 2 : int";
const OLD_KEY = "premise /course/premise.html";

async function append(tab, id, text) {
  await tab.page.locator(`#${id}`).click();
  await tab.page.keyboard.press("ControlOrMeta+End");
  await tab.page.keyboard.type(text);
  await tab.settle();
}

async function editRules(tab, text) {
  await tab.page.getByText("Edit the rule file").click();
  await tab.paste("rules", text);
}

async function titles(tab) {
  await tab.click(/^Your work/, "header");
  const all = await tab.page.locator("#pieces code").allTextContents();
  await tab.press("Escape");
  return all;
}

async function openListed(tab, hasText) {
  await tab.click(/^Your work/, "header");
  await tab.page.locator("#pieces .piece", { hasText }).click();
  await tab.settle();
}

async function saved(tab, button) {
  const [file] = await Promise.all([tab.page.waitForEvent("download"), tab.click(button)]);
  return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
}

async function openFile(tab, button, name, content) {
  const [chooser] = await Promise.all([tab.page.waitForEvent("filechooser"), tab.click(button)]);
  const read = tab.page.evaluate(() =>
    new Promise(resolve =>
      new MutationObserver(resolve).observe(document.querySelector("main"), {
        subtree: true,
        childList: true,
      }),
    ).then(() => {}),
  );
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  await read;
  await tab.settle();
}

/** Runs in the page, and leaves no room in its storage. */
function fillStorage() {
  for (let size = 1 << 22, count = 0; size >= 1; ) {
    try {
      localStorage.setItem(`other ${count++}`, "x".repeat(size));
    } catch {
      size >>= 1;
    }
  }
}

test("a rule file outlives work on another example, here and in a second tab", async () => {
  const tab = await open("example=lattice");
  await editRules(tab, RULES);
  await tab.choose("Example", "gcd");
  assert.match(await tab.text("#message"), /under Your work/);
  await append(tab, "program", " ");
  const second = await tab.another("example=sum");
  await append(second, "program", ";");
  await second.page.close();
  await tab.reopen();
  assert.match(await tab.value("program"), /;$/);
  assert.equal((await titles(tab)).length, 3);
  await openListed(tab, "your rule file");
  assert.equal(await tab.value("rules"), RULES);
  assert.equal(await tab.value("examples"), "lattice");
  await tab.close();
});

test("no control and no overwriting takes typed text away", async () => {
  const tab = await open(link({ program: "// store: x = 1\ny := x" }));
  assert.deepEqual(await titles(tab), []);
  await tab.type("store", "x = 7");
  await tab.click("Use the program's");
  await openListed(tab, "store x = 7");
  assert.equal(await tab.value("store"), "x = 7");

  await tab.click("New program");
  await tab.page.keyboard.type("1 + 20 + 300");
  await editRules(tab, RULES);
  await tab.choose("Rules", "aexp");
  await openListed(tab, "your rule file");
  assert.equal(await tab.value("rules"), RULES);
  await tab.type("program", "4 * 5");
  assert.deepEqual(await titles(tab), [
    "4 * 5",
    "1 + 20 + 300",
    "1 + 20 + 300",
    "y := x",
    "y := x",
  ]);

  await tab.follow(link({ ...EXERCISE, view: "build" }));
  await tab.click("T-ADD");
  await tab.click("small-step", "#lead");
  await openListed(tab, "a tree (1 move)");
  assert.match(await tab.text("#derivation abbr"), /T-ADD/);
  await tab.close();
});

test("a tree outlives going back to its root and building another", async () => {
  const tab = await open("example=commute&view=build");
  for (const name of ["→I", "∧I", "Finish this branch"]) await tab.click(name);
  const built = await tab.text("#derivation abbr");
  for (const name of ["Back", "Back", "Back", "Finish this branch"]) await tab.click(name);
  await openListed(tab, "a tree (3 moves)");
  await tab.press("End");
  assert.equal(await tab.text("#derivation abbr"), built);
  await tab.close();
});

test("two tabs that show one piece each keep their own text", async () => {
  const first = await open("example=first");
  await first.paste("program", "x := 1");
  const second = await first.another();
  await second.click("Forward");
  assert.deepEqual(await titles(second), ["x := 1"]);
  await append(second, "program", "2");
  await first.page.locator("#notice", { hasText: "another tab" }).waitFor();
  assert.equal(await first.value("program"), "x := 1");
  await first.click("Forward");
  await append(first, "program", "3");
  await append(second, "program", "4");
  await second.page.close();
  assert.deepEqual(await titles(await first.reopen()), ["x := 124", "x := 13"]);
  await first.close();
});

test("a tab that slept through another's edit does not write over it", async () => {
  const sleeper = await open("example=first");
  await sleeper.context.addInitScript(() =>
    addEventListener("storage", event => event.stopImmediatePropagation()),
  );
  await sleeper.paste("program", "x := 1");
  await sleeper.page.reload();
  const other = await (await sleeper.settle()).another();
  await append(other, "program", "2");
  await append(sleeper, "program", "3");
  assert.match(await sleeper.text("#notice"), /Both versions are kept/);
  assert.deepEqual(await titles(sleeper), ["x := 13", "x := 12"]);
  await sleeper.close();
});

test("the teacher's link opens with the answer, and each exercise has its own", async () => {
  const tab = await open(link(EXERCISE));
  await tab.paste("answer", ANSWER);
  await tab.reopen(link({ ...EXERCISE, judgement: "small-step" }));
  assert.equal(await tab.value("answer"), "");
  await tab.type("answer", "1 + 2 -> 3");
  await tab.choose("Example", "gcd");
  await tab.reopen(link(EXERCISE));
  assert.equal(await tab.value("answer"), ANSWER);
  await append(tab, "answer", " ");
  await tab.follow(link({ ...EXERCISE, judgement: "small-step" }));
  assert.equal(await tab.value("answer"), "1 + 2 -> 3");
  assert.equal((await titles(tab)).length, 2);

  await tab.follow(link(EXERCISE));
  await tab.click("Start afresh");
  await tab.page.reload();
  assert.equal(await (await tab.settle()).value("answer"), "");
  await openListed(tab, "an answer (3 lines)");
  assert.equal(await tab.value("answer"), `${ANSWER} `);
  await tab.close();
});

test("a link keeps its own program and answer, and offers the student's version", async () => {
  const tab = await open(link(EXERCISE));
  await tab.paste("answer", ANSWER);
  await append(tab, "program", "0");
  await tab.reopen(link(EXERCISE));
  assert.deepEqual([await tab.value("program"), await tab.value("answer")], ["1 + 2", ANSWER]);
  await tab.click("Open your version");
  assert.equal(await tab.value("program"), "1 + 20");

  const begun = link({ ...EXERCISE, answer: "T-ADD" });
  await tab.reopen(begun);
  assert.equal(await tab.value("answer"), "T-ADD");
  await append(tab, "answer", " |-");
  assert.equal(await (await tab.reopen(begun)).value("answer"), "T-ADD |-");
  assert.equal(await (await tab.reopen(link(EXERCISE))).value("answer"), "T-ADD |-");
  await tab.close();
});

test("a link that the engine rewrites still finds its tree", async () => {
  const tab = await open("rules=logic&view=build");
  for (const name of ["Finish this branch", "Back"]) await tab.click(name);
  await tab.reopen("rules=logic&view=build");
  await tab.click("Forward");
  assert.match(await tab.text("#verdict"), /^Proved/);
  await tab.close();
});

test("with no link, everything is as it was left", async () => {
  const tab = await open("example=foo_bar");
  await tab.paste("program", "while x < 3 do x := x + 1");
  await tab.click(/a program of imp/);
  await tab.reopen();
  assert.deepEqual(
    [await tab.value("rulesets"), await tab.text("#program-notes .error")],
    ["imp", ""],
  );

  await tab.choose("Rules", "cbv");
  await tab.paste("program", "(fun x -> 1) (2 + 3)");
  await tab.choose("Rules", "cbn");
  await tab.click("Forward");
  await tab.reopen();
  assert.equal(await tab.text("#verdict"), "final after 1 step: 1");
  await append(tab, "program", "4");
  await tab.press("ControlOrMeta+z");
  assert.equal(await (await tab.reopen()).value("program"), "(fun x -> 1) (2 + 3)");

  await tab.follow("example=commute&view=build");
  for (const name of ["→I", "∧I", "Back"]) await tab.click(name);
  await tab.reopen();
  assert.equal(await tab.text("#derivation abbr"), "?|→I");
  await tab.click("Forward");
  assert.match(await tab.text("#derivation abbr"), /∧I/);

  await tab.follow("example=sum&step=7");
  assert.equal(await (await tab.reopen()).text("#place"), "step 7 of 1,220");
  await tab.close();
});

test("a program and a rule file are saved, and opened in another browser", async () => {
  const tab = await open("example=lattice");
  assert.deepEqual(await saved(tab, "Save the rule file"), {
    name: "aexp.rules",
    text: premise(["rules", "aexp", "--source"]),
  });
  await tab.paste("program", "1 + 2 // λ");
  await editRules(tab, RULES);
  const [program, rules] = [
    await saved(tab, "Save the program"),
    await saved(tab, "Save the rule file"),
  ];
  assert.deepEqual([program.text, rules], ["1 + 2 // λ", { name: "mine.rules", text: RULES }]);

  const other = await open("example=first");
  await other.paste("program", "x := 1");
  await openFile(other, "Open a program", "sum.txt", program.text);
  await openFile(
    other,
    "Open a rule file",
    "twice.rules",
    `\ufeff${rules.text.replaceAll("\n", "\r\n")}`,
  );
  await other.click("Forward");
  assert.equal(await other.text("#verdict"), "final after 1 step: 6");
  assert.deepEqual(await saved(await other.reopen(), "Save the rule file"), {
    name: "twice.rules",
    text: RULES,
  });
  assert.deepEqual(await titles(other), ["1 + 2 // λ", "x := 1"]);
  await Promise.all([tab.close(), other.close()]);
});

test("a file is read by its name and its encoding, or refused", async () => {
  const tab = await open("example=foo_bar");
  await openFile(tab, "Open a program", "id.fun", Buffer.from("\ufeff(λx. x) 1", "utf16le"));
  assert.deepEqual([await tab.value("program"), await tab.value("rulesets")], ["(λx. x) 1", "cbv"]);
  await openFile(tab, "Open a program", "picture.png", [137, 80, 78, 71, 0, 0]);
  assert.match(await tab.text("#message"), /picture.png was not opened/);
  assert.equal(await tab.value("program"), "(λx. x) 1");
  await openFile(tab, "Open a program", "old.aexp", Buffer.from("1 + 2 // café", "latin1"));
  assert.match(await tab.text("#message"), /not in UTF-8/);
  await openFile(tab, "Open a program", "mine.rules", RULES);
  assert.deepEqual(
    [await tab.value("program"), await tab.value("rules")],
    ["1 + 2 // caf\ufffd", RULES],
  );
  await tab.close();
});

test("a piece is deleted, and that is undone", async () => {
  const tab = await open("example=first");
  await tab.paste("program", "x := 1");
  await tab.choose("Example", "sum");
  await tab.click(/^Your work/, "header");
  await tab.click("Delete x := 1");
  await tab.press("ArrowRight");
  assert.deepEqual([await tab.text("#pieces"), await tab.value("slider")], ["", "0"]);
  await tab.click("Undo");
  assert.deepEqual(await titles(await tab.reopen()), ["x := 1"]);
  await tab.click(/^Your work/, "header");
  await tab.click("Delete x := 1");
  assert.deepEqual(await titles(await tab.reopen()), []);
  await tab.close();
});

test("full storage is said, loses nothing, and is used again once there is room", async () => {
  const tab = await open("example=first");
  await tab.paste("program", `old := 1 // ${"x".repeat(2000)}`);
  await tab.choose("Example", "gcd");
  await tab.page.evaluate(fillStorage);
  await tab.paste("program", `new := 1 // ${"x".repeat(1000)}`);
  assert.match(await tab.text("#unkept"), /storage is full/);
  await tab.choose("Example", "sum");
  assert.match(await tab.text("#unkept"), /storage is full/);
  await tab.click(/^Your work/, "header");
  assert.match(await tab.text("#pieces li"), /^new.*Only in this tab.*\|old/);
  await tab.click(/^Delete old/);
  assert.equal(await tab.text("#unkept"), "");
  assert.match((await titles(await tab.reopen())).join(), /^new := 1[^,]*$/);
  await tab.close();
});

test("forbidden storage is said, and the work still outlives a reload and a menu", async () => {
  const tab = await open("example=first");
  assert.equal(await tab.text("#unkept"), "");
  await tab.context.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("Access is denied", "SecurityError");
        },
      });
    }
  });
  await tab.reopen();
  assert.match(await tab.text("#unkept"), /does not let the page store/);
  await tab.paste("program", "x := 1");
  await tab.address(/program=x/);
  const questions = [];
  tab.page.on("dialog", dialog => dialog.accept(void questions.push(dialog.type())));
  await tab.page.reload();
  await tab.settle();
  assert.deepEqual(questions, ["beforeunload"]);
  await tab.choose("Example", "sum");
  await openListed(tab, "Only in this tab");
  assert.equal(await tab.value("program"), "x := 1");
  await tab.close();
});

test("the first release's answer is listed once and opens at its link, among strays", async () => {
  const entries = {
    [OLD_KEY]: link({ ...EXERCISE, answer: ANSWER }),
    [`${OLD_KEY} piece a`]: "{",
    [`${OLD_KEY} last`]: "7",
  };
  const localStorage = Object.entries(entries).map(([name, value]) => ({ name, value }));
  const tab = await open(link(EXERCISE), {
    storageState: { cookies: [], origins: [{ origin: site.origin, localStorage }] },
  });
  assert.equal(await tab.value("answer"), ANSWER);
  assert.deepEqual(await titles(await tab.reopen("example=sum")), ["1 + 2"]);
  await tab.close();
});

test("the first release's work is not lost when there is no room to migrate it", async () => {
  const tab = await open("example=first");
  await tab.page.evaluate(key => localStorage.setItem(key, "program=x"), OLD_KEY);
  // Each visit fills it first, so that this does not depend on what the last tab wrote.
  await tab.context.addInitScript(`if (location.protocol === "http:") (${fillStorage})()`);
  for (let visit = 0; visit < 2; visit++) {
    await tab.reopen();
    assert.equal(await tab.value("program"), "x");
    assert.match(await tab.text("#unkept"), /storage is full/);
  }
  await tab.close();
});

test("on a phone the list fits, shows text as text, and passes axe", async () => {
  const tab = await open("example=first", PHONE);
  await tab.paste("program", `<img src=x onerror=alert(1)> ${"long ".repeat(40)}`);
  await tab.click(/^Your work/, "header");
  assert.equal(await tab.page.locator("img").count(), 0);
  const { x, width } = await tab.page.getByRole("button", { name: /^Delete/ }).boundingBox();
  assert.ok(x + width <= PHONE.viewport.width);
  await tab.page.evaluate(
    readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"),
  );
  const { violations } = await tab.page.evaluate("axe.run()");
  assert.deepEqual(
    violations.map(violation => `${violation.id} at ${violation.nodes[0].html}`),
    [],
  );
  await tab.close();
});
