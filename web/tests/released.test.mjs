// The links that a release made, and the work that it stored, open whole in every later one.
// `record.mjs` recorded them from the released page. They are never recorded from this build.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { host, launch, Tab } from "./browser.mjs";
import { shown } from "./shown.mjs";

const browser = await launch();
after(() => browser.close());
const site = await host();
const FOLDER = new URL("../../tests/released/playground/", import.meta.url);
const records = readdirSync(FOLDER).flatMap(file => JSON.parse(readFileSync(new URL(file, FOLDER), "utf8")));

const assertShows = async (tab, facts, name) => assert.deepEqual(await shown(tab, Object.keys(facts.texts)), facts, name);

test("each released link opens whole", async () => {
  assert.ok(records.length >= 23);
  for (const { name, link, shows } of records) {
    const tab = await Tab.open(browser, link, undefined, site.address);
    await assertShows(tab, shows, name);
    await tab.close();
  }
});

test("work that a release stored opens whole with no link, and again after that", async () => {
  const stored = records.filter(record => record.local);
  assert.ok(stored.length >= 14);
  for (const { name, local, showsWithNoLink } of stored) {
    const localStorage = Object.entries(local).map(([key, value]) => ({ name: key, value }));
    const storageState = { cookies: [], origins: [{ origin: site.origin, localStorage }] };
    const tab = await Tab.open(browser, "", { storageState }, site.address);
    await assertShows(tab, showsWithNoLink, name);
    await assertShows(await tab.reopen(), showsWithNoLink, name);
    await tab.close();
  }
});

test("a tab that was open in a release comes back whole when it is reloaded", async () => {
  const replaced = await host();
  const page = replaced.page;
  for (const { name, shows, state, session, local } of records.filter((_, index) => index % 3 === 0)) {
    replaced.page = "<link rel=icon href=data:,><div id=view aria-busy=false></div>";
    const tab = await Tab.open(browser, "", undefined, replaced.address);
    await tab.page.evaluate(kept => {
      // With no link in the address, only the tab's own copy can give the work.
      history.replaceState(kept.state, "", "#too-long-for-a-link");
      Object.assign(sessionStorage, kept.session);
      Object.assign(localStorage, kept.local);
    }, { state, session, local });
    replaced.page = page;
    await tab.page.reload();
    await assertShows(await tab.settle(), shows, name);
    await tab.close();
  }
});
