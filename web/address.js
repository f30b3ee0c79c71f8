// The work, in the address.

/** @type {Field[]} In the order of an address. */
const FIELDS = ["example", "rules", "program", "store", "input", "view", "of", "judgement", "property",
  "typing", "choices", "step", "stage", "strict", "answer", "tree", "move"];
const BEFORE_FIELD = new RegExp(`(?<!&)&(?=(?:${FIELDS.join("|")})(?:[=&]|$))`);
const LONGEST_ADDRESS = 200_000;
/** In milliseconds. A browser refuses to change its address much more often. */
const ADDRESS_PAUSE = 120;

/**
 * A link may have been typed by hand, so an `&`, a `%` or a `+` that can be itself is.
 * @param {string} fragment
 * @returns {Work}
 */
function workOf(fragment) {
  // What is encoded as a form has `+` for a space, and escapes signs that a browser leaves alone.
  const isForm = !fragment.includes("%20") && /%(2[89BC]|3[ABD]|0A)/i.test(fragment);
  const pairs = (isForm ? fragment.replaceAll("+", " ") : fragment).split(BEFORE_FIELD);
  const entries = pairs.map(pair => pair.split(/=(.*)/s)).filter(([name]) => FIELDS.some(field => field === name));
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
 * @param {Work} work
 * @param {Patch} patch
 * @returns {Work}
 */
function patched(work, patch) {
  const entries = Object.entries({ ...work, ...patch });
  return Object.fromEntries(entries.filter(([, value]) => value !== null));
}

/** @type {Piece | undefined} What the address is still to show. */
let unwritten;
let isPausing = false;

/**
 * The entry in the browser's history holds the whole piece, for the Back button.
 * @param {Piece} piece
 */
function showInAddress(piece) {
  unwritten = piece;
  if (!isPausing) writeAddress();
}

function writeAddress() {
  isPausing = unwritten !== undefined;
  flushAddress();
  if (isPausing) setTimeout(writeAddress, ADDRESS_PAUSE);
}

function flushAddress() {
  if (unwritten === undefined) return;
  const address = addressOf(unwritten.work);
  const fragment = address.length > LONGEST_ADDRESS ? "too-long-for-a-link" : address;
  try {
    history.replaceState(unwritten, "", `#${fragment}`);
    unwritten = undefined;
  } catch {
    // It is tried again after the pause.
  }
}

/** Leaves the work as it is now for the browser's Back button. */
function keepInHistory() {
  flushAddress();
  try {
    history.pushState(history.state, "");
  } catch {
    // A browser may refuse, and the work is still in the list.
  }
}
