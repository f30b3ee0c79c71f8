// The work, in the address and in the browser's storage.

/** @type {Field[]} In the order of an address. */
const FIELDS = ["example", "rules", "program", "store", "input", "view", "of", "judgement", "typing",
  "choices", "step", "stage", "strict", "answer", "tree", "move"];
const BEFORE_FIELD = new RegExp(`(?<!&)&(?=(?:${FIELDS.join("|")})(?:[=&]|$))`);
const LONGEST_ADDRESS = 200_000;
/** In milliseconds. A browser refuses to change its address much more often. */
const ADDRESS_PAUSE = 120;
const STORAGE_KEY = `premise ${location.pathname}`;

/**
 * A link may have been typed by hand, so an `&`, a `%` or a `+` that can be itself is.
 * @param {string} fragment
 * @returns {Work}
 */
function workOf(fragment) {
  // What is encoded as a form has `+` for a space, and escapes signs that a browser leaves alone.
  const isForm = !fragment.includes("%20") && /%(2[89BC]|3[ABD]|0A)/i.test(fragment);
  const pairs = (isForm ? fragment.replaceAll("+", " ") : fragment).split(BEFORE_FIELD);
  const entries = pairs.map(pair => pair.split(/=(.*)/s)).filter(([name]) => FIELDS.some(own => own === name));
  return Object.fromEntries(entries.map(([name, value = "1"]) => [name, unescaped(value).replace(/\r\n?/g, "\n")]));
}

/** @param {string} value */
function unescaped(value) {
  /** @param {string} escapes */
  const bytes = escapes => Uint8Array.from(escapes.slice(1).split("%"), digits => parseInt(digits, 16));
  return value.replace(/(%[\da-f]{2})+/gi, escapes => new TextDecoder().decode(bytes(escapes)));
}

/**
 * Brackets are escaped too, as a mail or a chat may end a link at one.
 * @param {Work} work
 */
function addressOf(work) {
  /** @param {string} value */
  const escaped = value => encodeURIComponent(value).replace(/[()!'*]/g, sign => `%${sign.charCodeAt(0).toString(16)}`);
  return FIELDS.flatMap(field => work[field] === undefined ? [] : `${field}=${escaped(work[field])}`).join("&");
}

/**
 * Storage may be forbidden or full. The address then holds the work alone.
 * @template T
 * @param {() => T} use
 */
function tryStorage(use) {
  try { return use(); } catch { return undefined; }
}

/** That of the address, or with none, whatever was last worked on. */
function linkedWork() {
  return workOf(history.state ?? (location.hash.slice(1) || tryStorage(() => localStorage[STORAGE_KEY]) || ""));
}

/** The address is a moment behind the work, so after a reload this tab's own copy comes first. */
function firstWork() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const own = visit?.type === "reload" && tryStorage(() => sessionStorage[STORAGE_KEY]);
  return own ? workOf(own) : linkedWork();
}

/** @type {string | undefined} The address that is still to be shown. */
let unwritten;
let isPausing = false;

/** @param {Work} work */
function save(work) {
  unwritten = addressOf(work);
  tryStorage(() => {
    // If there is no room for the new copy, the old one must not pass for it.
    sessionStorage.removeItem(STORAGE_KEY);
    sessionStorage[STORAGE_KEY] = unwritten;
  });
  if (!isPausing) writeAddress();
}

function writeAddress() {
  isPausing = unwritten !== undefined;
  if (unwritten === undefined) return;
  try {
    history.replaceState(unwritten, "", unwritten.length > LONGEST_ADDRESS ? "#too-long-for-a-link" : `#${unwritten}`);
    unwritten = undefined;
  } catch {
    // It is tried again after the pause.
  }
  setTimeout(writeAddress, ADDRESS_PAUSE);
}

/**
 * Keeps it for when the page is opened with no address.
 * @param {Work} work
 */
function saveForLater(work) {
  tryStorage(() => { localStorage[STORAGE_KEY] = addressOf(work); });
}

/** Leaves the work as it is now for the browser's Back button. */
function keepInHistory() {
  if (unwritten !== undefined) writeAddress();
  history.pushState(history.state, "");
}
