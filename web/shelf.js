// The list of the pieces of work that are kept.

const LONGEST_TITLE = 120;
const shelf = /** @type {HTMLDialogElement} */ (part("shelf"));

/**
 * The first lines of a text that are no comment, or failing those its comments.
 * @param {string} text
 */
function openingWords(text) {
  const lines = text
    .slice(0, 20 * LONGEST_TITLE)
    .split("\n")
    .filter(line => line.trim());
  const code = lines.filter(line => !line.trim().startsWith("//"));
  return (code.length ? code : lines).join(" ").replace(/\s+/g, " ").trim().slice(0, LONGEST_TITLE);
}

/** @param {Piece} listed */
const titleOf = ({ work }) =>
  work.program === undefined
    ? (work.example ?? "No program")
    : openingWords(work.program) || "No program";

/**
 * What it holds beside its program, and when it was edited.
 * @param {Piece} listed
 */
function detailsOf({ work, edited, files }) {
  /** @type {(count: number, noun: string) => string} */
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  /** @param {string} text */
  const lines = text => counted(text.trim().split("\n").length, "line");
  const ruleFile = typedIn(work, "rules");
  const details = [
    files?.program,
    ruleFile === undefined
      ? work.rules
      : `${files?.rules ?? "your rule file"} (${lines(ruleFile)})`,
    work.store?.trim() && `store ${openingWords(work.store).slice(0, 30)}`,
    work.answer?.trim() && `an answer (${lines(work.answer)})`,
    work.tree && `a tree (${counted(work.tree.split("\n").length - 1, "move")})`,
    new Date(edited)
      .toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })
      .replaceAll(" ", "\u00a0"),
  ];
  return details.filter(Boolean).join(" · ");
}

/**
 * @param {Piece} listed
 * @param {(opened: Piece) => void} open
 */
function rowOf(listed, open) {
  /** @type {(tag: string, textContent: string, className?: string) => HTMLElement} */
  const element = (tag, textContent, className = "") =>
    Object.assign(document.createElement(tag), { textContent, className });
  const row = document.createElement("li");
  const opener = element("button", "", "piece");
  const deleter = element("button", "Delete", "link");
  const details = element("small", detailsOf(listed));
  if (refusedPieces.has(listed.id)) {
    details.prepend(element("strong", "Only in this tab", "unkept"), " · ");
  }
  if (listed.id === piece.id) details.prepend(element("strong", "Open now"), " · ");
  opener.ariaCurrent = listed.id === piece.id ? "true" : null;
  opener.append(element("code", titleOf(listed)), details);
  opener.onclick = () => {
    shelf.close();
    if (listed.id !== piece.id) open(keptPiece(listed.id) ?? listed);
  };
  deleter.ariaLabel = `Delete ${titleOf(listed)}`;
  deleter.onclick = () => deleteListed(keptPiece(listed.id) ?? listed, open);
  row.append(opener, deleter);
  return row;
}

/**
 * The piece in view stays in view, and is kept again at its next edit.
 * @param {Piece} listed
 * @param {(opened: Piece) => void} open
 */
function deleteListed(listed, open) {
  const wasOpen = listed.id === piece.id;
  deletePiece(listed.id);
  if (wasOpen) piece = newPiece(piece.work, piece);
  storeRefused();
  showShelf(open);
  const undo = () => {
    const restored = storePiece(listed);
    if (wasOpen) piece = restored;
    keepPiece();
    part("deleted").replaceChildren();
    showShelf(open);
    part("close").focus();
  };
  part("deleted").replaceChildren(
    remark(`Deleted: ${titleOf(listed).slice(0, 40)}`, "note", { Undo: undo }),
  );
  part("deleted").querySelector("button")?.focus();
}

/** @param {(opened: Piece) => void} open */
function showShelf(open) {
  part("pieces").replaceChildren(...keptPieces().map(listed => rowOf(listed, open)));
}

/** @param {(opened: Piece) => void} open */
function bindShelf(open) {
  part("list").onclick = () => {
    part("deleted").replaceChildren();
    showShelf(open);
    shelf.showModal();
  };
  part("close").onclick = () => shelf.close();
  // Only the backdrop is the dialog itself, as its one child fills it.
  shelf.onclick = ({ target }) => {
    if (target === shelf) shelf.close();
  };
  shelf.onkeydown = event => event.stopPropagation();
  addEventListener("storage", ({ key }) => {
    if (shelf.open && key !== LAST_KEY) showShelf(open);
  });
}
