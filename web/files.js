// Saving a text to a file, and opening one.

/** As in the binary. */
const MOST_FILE_BYTES = 8 << 20;

/** @param {{name: string, text: string}} file */
function saveFile({ name, text }) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * The text of a file in UTF-8, or in UTF-16 with its mark, and what there is to say about it.
 * @param {File} file
 * @returns {Promise<{text?: string, problem?: string}>} There is no text if it cannot be opened.
 */
async function readFile(file) {
  if (file.size > MOST_FILE_BYTES) {
    return { problem: `${file.name} was not opened: it is larger than the limit of 8 MB.` };
  }
  const bytes = await file.arrayBuffer().then(
    buffer => new Uint8Array(buffer),
    () => undefined,
  );
  if (!bytes) return { problem: `${file.name} was not opened: the browser could not read it.` };
  const encoding =
    { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  if (text.includes("\0") || text.startsWith("%PDF-")) {
    return { problem: `${file.name} was not opened: it is not a text file.` };
  }
  return text.includes("\ufffd")
    ? { text, problem: `${file.name} is not in UTF-8, so some of its characters show as \ufffd.` }
    : { text };
}

/**
 * @param {(field: FileField, file: File) => void} open A `.rules` file gives the rules, whichever
 *   button chose it.
 * @param {(field: FileField) => void} save
 */
function bindFiles(open, save) {
  const chooser = /** @type {HTMLInputElement} */ (part("chooser"));
  /** @type {FileField} */
  let asked = "program";
  /** @param {File} file */
  const isRuleFile = file => /\.rules$/i.test(file.name);
  for (const field of /** @type {FileField[]} */ (["program", "rules"])) {
    part(`save-${field}`).onclick = () => save(field);
    part(`open-${field}`).onclick = () => {
      asked = field;
      chooser.click();
    };
  }
  chooser.onchange = () => {
    const file = chooser.files?.[0];
    // Choosing the same file again must count as a change.
    chooser.value = "";
    if (file) open(isRuleFile(file) ? "rules" : asked, file);
  };
}
