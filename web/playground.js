// The page keeps the work, asks the engine what it looks like, and shows the answer.

/** In milliseconds: the pause in typing that asks the engine, and the wait that shows progress. */
const TYPING_PAUSE = 250, PATIENCE = 400;
const THEME_KEY = "premise theme";
/** @type {Patch} A place in a run means nothing once the program or its rules have changed. */
const FROM_THE_START = { step: null, stage: null, choices: null };

/** @type {Record<Mishap, string>} */
const MISHAPS = {
  stack: "This is nested too deeply for a browser's stack. Your text is kept. Go back to an earlier step, make it shallower, or use the installed premise.",
  crash: "The engine ran out of memory, or failed. Your text is kept. Try something smaller, or use the installed premise.",
  stopped: "Stopped. Your text is kept: change it, or pick a tab.",
  unsupported: "The engine cannot start. It needs a browser of 2024 or later, with WebAssembly turned on.",
};

/** @type {Question | undefined} What is to be shown. There is none while the user types. */
let wanted;
/** @type {Place | null | undefined} */
let place;
let typingTimer = 0;
/** Whether the engine has failed on this program, perhaps in a part of its run that is not needed. */
let cautious = false;
/** The engine: whether it has a question, since when, and whether the answer is still of any use. */
let isAsking = false, askedAt = 0, isMoot = false, isSeeking = false, hasFailed = false;
/** @type {number | undefined} When the user began to wait for what is wanted. */
let waitingSince;

/**
 * Changes the work, or tries something, and shows what comes of it.
 * @param {Patch} patch
 * @param {unknown} [attempt]
 */
function change(patch, attempt) {
  clearTimeout(typingTimer);
  apply(patch, "user");
  tell();
  cautious &&= !("example" in patch || "rules" in patch);
  isMoot ||= Object.keys(patch).join() !== place?.field;
  want({ work: piece.work, width: roomForTrees(), attempt, cautious });
}

/** @param {Question} question */
async function want(question) {
  wanted = question;
  wait(waitingSince ?? performance.now());
  if (isAsking) return;
  isAsking = true;
  for (let isDone = false; wanted && !isDone;) {
    /** @type {Question} */
    const asked = wanted;
    [askedAt, isMoot] = [performance.now(), false];
    const reply = await ask(asked);
    if ((reply === "stack" || reply === "crash") && !asked.cautious && asked === wanted) {
      cautious = true;
      wanted = { ...asked, cautious };
    }
    const isCurrent = asked === wanted;
    if (typeof reply !== "string") show(reply, isCurrent);
    else if (isCurrent) showMishap(reply);
    isDone = isCurrent && (typeof reply === "string" || !reply.pending);
  }
  isAsking = false;
}

/**
 * An answer that comes too late is still shown, as a key that is held down is always ahead.
 * @param {Answer} answer
 * @param {boolean} isCurrent
 */
function show({ parts, editors, menus, stance, settled, pending, file }, isCurrent) {
  for (const [id, markup] of Object.entries(parts)) showPart(id, markup);
  if (stance) showStance(stance, isCurrent);
  if (file) saveFile(file);
  if (!isCurrent) return;
  if (file) wanted = { work: piece.work, width: roomForTrees(), cautious };
  if (Object.keys(settled).length) apply(settled, "engine");
  showEditors(piece.work, editors);
  if (menus.example !== undefined) menu("examples").value = menus.example;
  if (menus.rules !== undefined) menu("rulesets").value = menus.rules;
  isSeeking = pending === "seek";
  hasFailed = false;
  if (!pending || pending === "lookahead") wait(undefined);
}

/**
 * @param {Stance} stance
 * @param {boolean} isCurrent
 */
function showStance({ layout, place: now, rule }, isCurrent) {
  const hasMoved = now?.at !== place?.at || layout !== part("view").dataset.layout;
  part("view").inert = part("tabs").inert = layout === "broken";
  place = now;
  if (layout === "broken") return;
  part("view").dataset.layout = layout;
  part("controls").hidden = !now;
  // The slider is left where the user has it.
  if (now) showPlace(isCurrent ? now : { ...now, at: here() });
  part("rule").classList.toggle("kept", layout === "run");
  if (hasMoved || waitingSince !== undefined) showRule(rule);
}

/**
 * What is shown is of some other work, so it goes. A run can still be stepped from where it was.
 * @param {Mishap} mishap
 */
function showMishap(mishap) {
  wait(undefined);
  [isSeeking, hasFailed] = [false, true];
  if (place?.field !== "step") place = undefined;
  if (place && mishap === "stopped" && piece.work.step) apply({ step: String(place.at) }, "engine");
  part("controls").hidden = !place;
  for (const id of ["lead", "actions", "verdict", "derivation", "trace", "formats"]) showPart(id, "");
  for (const field of TEXT_FIELDS) showPart(`${field}-notes`, "");
  showRule();
  tell(MISHAPS[mishap], mishap === "stopped" ? "note" : "error");
}

/**
 * Says something until the next change.
 * @param {string} [words]
 * @param {"note" | "error"} [kind]
 */
function tell(words, kind = "note") {
  part("message").replaceChildren(...words ? [remark(words, kind)] : []);
}

/** @param {number | undefined} since */
function wait(since) {
  waitingSince = since;
  part("view").ariaBusy = String(since !== undefined);
  if (since === undefined) part("progress").hidden = true;
}

function watch() {
  const now = performance.now();
  if (isAsking && isMoot && now - askedAt > PATIENCE) endEngine("stopped");
  if (waitingSince === undefined || now - waitingSince < PATIENCE) return;
  const seconds = Math.round((now - waitingSince) / 1000);
  part("waiting").textContent = isSeeking ? `Running: ${place?.at.toLocaleString("en")} steps` : `Working: ${seconds} s`;
  part("progress").hidden = false;
}

/** A run stays where it has come to. Anything else can only be ended. */
function stopWork() {
  if (part("progress").hidden) return;
  if (isSeeking && place) {
    isSeeking = false;
    return go(place.at);
  }
  wanted = undefined;
  endEngine("stopped");
  showMishap("stopped");
}

function here() {
  const asked = Number(place && piece.work[place.field]);
  return Number.isInteger(asked) && place ? Math.min(asked, place.open ? asked : place.last) : place?.at ?? 0;
}

/** @param {number} target */
function go(target) {
  if (!place) return;
  const nearest = Math.max(0, place.open ? target : Math.min(target, place.last));
  change({ [place.field]: nearest === Infinity ? "end" : String(nearest) });
}

/** In ems. */
function roomForTrees() {
  return Math.floor(part("panel").clientWidth / parseFloat(getComputedStyle(part("derivation")).fontSize)) - 1;
}

/** @param {string} id */
const menu = id => /** @type {HTMLSelectElement} */ (part(id));

/**
 * Does what a button or an entry of a menu carries.
 * @param {HTMLElement} control
 */
function obey({ dataset }) {
  if (dataset.show) return reveal(.../** @type {[TextField, number, number]} */ (JSON.parse(dataset.show)));
  // A second move must wait for the first, which is not in the work yet.
  if (dataset.try && wanted?.attempt && waitingSince !== undefined) return;
  /** @type {Patch} */
  const patch = JSON.parse(dataset.set ?? "{}");
  replace(patch, dataset.try && JSON.parse(dataset.try));
  if (!patch.answer) return;
  showText("answer", patch.answer);
  reveal("answer", patch.answer.length, patch.answer.length);
}

/**
 * A change that may take typed text away. It then goes on in a new piece, and the old one stays.
 * @param {Patch} patch
 * @param {unknown} [attempt]
 */
function replace(patch, attempt) {
  const { work } = piece, wasKept = isKept(piece);
  const losesText = TEXT_FIELDS.some(field => field in patch && typedIn(work, field)?.trim())
    || patch.tree === null && work.tree;
  const isOtherProgram = "example" in patch || "program" in patch;
  if (losesText || isOtherProgram && wasKept) keepInHistory();
  if (losesText) piece = newPiece(work, piece);
  const rules = "rules" in patch ? undefined : piece.files?.rules;
  if (isOtherProgram) piece = newPiece(work, { files: { rules } });
  else if ("rules" in patch) piece = { ...piece, files: { program: piece.files?.program } };
  change(patch, attempt);
  if (!losesText) return;
  tell(wasKept
    ? "What you had is under Your work, and the browser's Back button brings it back."
    : "The browser's Back button brings back what you had.");
}

/** @param {Opening} opening */
function openPiece({ piece: opened, fresh, other }) {
  piece = opened;
  for (const field of TEXT_FIELDS) showText(field, typedIn(piece.work, field) ?? "");
  cautious = false;
  change({});
  if (fresh) {
    const actions = { "Start afresh": () => goTo(fresh) };
    part("message").append(remark("Your earlier answer is back.", "note", actions));
  }
  if (other) {
    const actions = { "Open your version": () => goTo(keptPiece(other.id) ?? other) };
    part("message").append(remark("You worked on another version of this.", "note", actions));
  }
}

/** @param {Piece} next */
function goTo(next) {
  keepInHistory();
  openPiece({ piece: next });
}

/**
 * Puts a whole text into an editor. A program leaves behind what belonged to the one before it.
 * @param {FileField} field
 * @param {string} text
 * @param {string} [name] That of its file.
 */
function replaceText(field, text, name) {
  /** @type {Patch} */
  const belongings = { store: null, input: null, answer: null, tree: null, move: null };
  showText(field, text);
  cautious = false;
  const attempt = name === undefined ? undefined : { open: name };
  if (field === "rules") replace({ ...FROM_THE_START, rules: asRuleFile(text) });
  else replace({ ...FROM_THE_START, ...belongings, program: text }, attempt);
  piece = { ...piece, files: { ...piece.files, [field]: name } };
  keepPiece();
}

/**
 * @param {FileField} field
 * @param {File} file
 */
async function openFile(field, file) {
  const { text, problem } = await readFile(file);
  if (text !== undefined) replaceText(field, text, file.name);
  if (problem) part("message").append(remark(problem, text === undefined ? "error" : "note"));
  if (text !== undefined) reveal(field, 0, 0);
}

/**
 * This needs nothing of the engine, so a text that makes it fail can still be saved.
 * @param {FileField} field
 */
function saveText(field) {
  const { dataset, value } = editorOf(field);
  saveFile({ name: piece.files?.[field] ?? dataset.file ?? "", text: value });
}

bindControls(here, go);
bindEditors((field, text) => {
  apply({ ...field === "answer" ? {} : FROM_THE_START, [field]: text }, "user");
  cautious &&= field === "answer";
  wanted = undefined;
  wait(performance.now());
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => change({}), TYPING_PAUSE);
});
bindShelf(goTo);
bindFiles(openFile, saveText);
part("new").onclick = () => {
  replaceText("program", "");
  reveal("program", 0, 0);
};
addEventListener("click", event => {
  const control = within(event, "[data-set]:not(option), [data-try], [data-show]");
  if (control) obey(control);
});
addEventListener("submit", event => {
  event.preventDefault();
  const field = within(event, "form")?.querySelector("input");
  change({}, { move: `${field?.dataset.verb}${field?.value.toWellFormed()}` });
});
addEventListener("keydown", event => {
  const shortcut = isCommand(event) && part("view").querySelector(`[data-key="${CSS.escape(event.key.toUpperCase())}"] button`);
  if (event.key === "Escape") stopWork();
  else if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && within(event, "#answer")) change({}, "check");
  else if (shortcut instanceof HTMLElement && place) obey(shortcut);
});
for (const id of ["examples", "rulesets"]) menu(id).onchange = () => obey(menu(id).selectedOptions[0]);
part("download").onclick = () => change({}, JSON.parse(menu("formats").value));
part("skip").onclick = () => part("formats").focus();
part("stop").onclick = stopWork;
addEventListener("resize", () => {
  if (wanted && wanted.width !== roomForTrees() && !hasFailed) want({ ...wanted, width: roomForTrees() });
});
addEventListener("popstate", () => openPiece(currentEntry()));
part("theme").addEventListener("click", () => tryStorage(() => { localStorage[THEME_KEY] = document.documentElement.dataset.theme; }));
tryStorage(() => { document.documentElement.dataset.theme = localStorage[THEME_KEY] ?? ""; });
setInterval(watch, 100);
openPiece(firstOpening());
