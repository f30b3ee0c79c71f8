// Pieces of work in the browser's storage, each under a key of its own, so that no tab writes over
// another's. What a release has stored here must open in every later one: see
// tests/released/playground.

/** The first release kept one address under this key. Each other key starts with it. */
const PAGE_KEY = `premise ${location.pathname}`;
const PIECE_KEY = `${PAGE_KEY} piece `;
/** The id of the piece that was last in view, or all of it if it is not kept. */
const LAST_KEY = `${PAGE_KEY} last`;

/** @type {Map<string, Piece>} Those that storage has refused. Only this tab has them. */
const refusedPieces = new Map();
let isLastRefused = false;

/**
 * Storage may be forbidden or full.
 * @template T
 * @param {() => T} use
 */
function tryStorage(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** @returns {"forbidden" | "full" | undefined} */
function storageProblem() {
  if (tryStorage(() => localStorage.length) === undefined) return "forbidden";
  return refusedPieces.size > 0 || isLastRefused ? "full" : undefined;
}

/**
 * @param {string} key
 * @param {unknown} value
 * @returns {boolean} Whether it was written.
 */
function writeKey(key, value) {
  return tryStorage(() => localStorage.setItem(key, JSON.stringify(value)) ?? true) ?? false;
}

/**
 * @param {string} key
 * @returns {unknown}
 */
const readKey = key => tryStorage(() => JSON.parse(localStorage.getItem(key) ?? "null"));

const newId = () =>
  [...crypto.getRandomValues(new Uint32Array(2))].map(number => number.toString(36)).join("");

/**
 * A piece that is not kept until it is edited.
 * @param {Work} work
 * @param {Partial<Piece>} [rest]
 * @returns {Piece}
 */
const newPiece = (work, rest) => ({ ...rest, id: newId(), work, edited: 0, stored: 0 });

/**
 * The piece in a value from storage or from the history, if it is one.
 * @param {any} value
 * @returns {Piece | undefined}
 */
function asPiece(value) {
  const { id, work, edited, stored } = value ?? {};
  if (typeof id !== "string" || !work || !Number.isFinite(edited) || !Number.isFinite(stored)) {
    return undefined;
  }
  const fields = FIELDS.filter(field => typeof work[field] === "string");
  return { ...value, work: Object.fromEntries(fields.map(field => [field, work[field]])) };
}

/** @param {string} id */
const storedPiece = id => asPiece(readKey(PIECE_KEY + id));

/** @param {string} id */
const keptPiece = id => refusedPieces.get(id) ?? storedPiece(id);

function keptIds() {
  const keys = tryStorage(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter(key => key.startsWith(PIECE_KEY)).map(key => key.slice(PIECE_KEY.length));
  return [...new Set([...ids, ...refusedPieces.keys()])];
}

/** The one that was edited last comes first. */
function keptPieces() {
  return keptIds()
    .flatMap(id => keptPiece(id) ?? [])
    .sort((first, second) => second.edited - first.edited);
}

/**
 * Whether another tab has edited a piece since this one read or wrote it.
 * @param {Piece} piece
 */
function isEditedElsewhere({ id, stored }) {
  return (storedPiece(id)?.edited ?? stored) !== stored;
}

/**
 * Stores a piece. If another tab has edited it, that version stays, and this one gets a new id.
 * @param {Piece} piece
 * @returns {Piece} The piece as it is now kept.
 */
function storePiece(piece) {
  refusedPieces.delete(piece.id);
  const id = isEditedElsewhere(piece) ? newId() : piece.id;
  const stored = { ...piece, id, stored: piece.edited };
  if (writeKey(PIECE_KEY + id, stored)) return stored;
  const refused = { ...piece, id, stored: id === piece.id ? piece.stored : 0 };
  refusedPieces.set(id, refused);
  return refused;
}

/** @param {string} id */
function deletePiece(id) {
  refusedPieces.delete(id);
  tryStorage(() => {
    localStorage.removeItem(PIECE_KEY + id);
    if (id === digest(localStorage.getItem(PAGE_KEY) ?? "")) localStorage.removeItem(PAGE_KEY);
  });
}

/** @param {Piece | string} last */
function storeLast(last) {
  isLastRefused = !writeKey(LAST_KEY, last);
  if (isLastRefused) tryStorage(() => localStorage.removeItem(LAST_KEY));
}

/** The piece that was last in view in any tab, or else the one that was edited last. */
function lastPiece() {
  const last = readKey(LAST_KEY);
  const unkept = asPiece(last);
  if (unkept) return newPiece(unkept.work, unkept);
  return (typeof last === "string" ? keptPiece(last) : undefined) ?? keptPieces().at(0);
}

/**
 * The address is a moment behind the work, so each tab has a copy of its own for a reload.
 * @param {Piece} piece
 */
function storeForReload(piece) {
  tryStorage(() => {
    // If there is no room for the new copy, the old one must not pass for it.
    sessionStorage.removeItem(PAGE_KEY);
    sessionStorage.setItem(PAGE_KEY, JSON.stringify(piece));
  });
}

/** This tab's own copy. That of the first release is an address. */
function storedForReload() {
  const text = tryStorage(() => sessionStorage.getItem(PAGE_KEY));
  return text?.startsWith("{") ? asPiece(tryStorage(() => JSON.parse(text))) : text || undefined;
}

/**
 * Makes a piece of the work that the first release stored. If there is no room for the piece, the
 * work stays under its old key, and the next visit tries again.
 * @returns {Piece | undefined}
 */
function migrateFirstRelease() {
  const address = tryStorage(() => localStorage.getItem(PAGE_KEY));
  if (!address) return undefined;
  tryStorage(() => localStorage.removeItem(PAGE_KEY));
  // Its id comes from its text, so two tabs that migrate it at once make one piece.
  const id = digest(address);
  const migrated =
    storedPiece(id) ?? storePiece({ id, work: workOf(address), edited: Date.now(), stored: 0 });
  if (refusedPieces.has(id)) tryStorage(() => localStorage.setItem(PAGE_KEY, address));
  return migrated;
}

/**
 * Two FNV-1a hashes with different multipliers. Stored pieces hold these, so it must not change.
 * @param {string} text
 */
function digest(text) {
  const hashes = [0x01000193, 0x5bd1e995].map(multiplier => {
    let hash = 0x811c9dc5;
    for (let at = 0; at < text.length; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), multiplier);
    }
    return (hash >>> 0).toString(36);
  });
  return hashes.join("-");
}
