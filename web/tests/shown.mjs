// What a page shows of its work, leaving out the wording and the layout, which may change.

/** `typed` names the editors that hold the user's own text. The others hold bundled text. */
export async function shown(tab, typed) {
  const texts = Object.fromEntries(await Promise.all(typed.map(async id => [id, await tab.value(id)])));
  const errors = await tab.page.locator("#link .remark, #message .error, #texts [id$=-notes] .error").count();
  const loaded = { texts, example: await tab.value("examples"), rules: await tab.value("rulesets"), errors };
  if (errors) return loaded;
  const view = await tab.text("#tabs [aria-pressed=true]");
  const isOn = async name => await tab.page.locator("#view").getByRole("button", { name, pressed: true }).count() > 0;
  const showsTyping = view === "small-step" && await isOn(/typing/i);
  const facts = {
    ...loaded,
    view,
    showsTyping,
    judgement: ["check", "build"].includes(view) ? await tab.text("#lead .chips [aria-pressed=true]") : null,
    place: await tab.page.locator("#controls").isVisible() ? await tab.value("slider") : null,
    tree: ["small-step", "build"].includes(view) && !showsTyping ? await tab.text("#derivation abbr") : null,
  };
  if (view !== "check") return facts;
  await tab.click("Check", "#actions");
  const verdict = (await tab.text("#verdict p")).match(/^(correct|wrong at line \d+)/)?.[0] ?? null;
  return { ...facts, isStrict: await isOn(/^Strict/), verdict };
}
