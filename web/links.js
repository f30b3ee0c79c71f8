// What a visit opens on: a link with the answer that was given to it, or the work as it was left.

/** @type {Field[]} What an exercise is about. */
const TASK_FIELDS = ["example", "rules", "program", "store", "input"];
/** @type {Field[]} What is given in answer to one. */
const ANSWER_FIELDS = ["answer", "tree"];

/**
 * @param {Work} first
 * @param {Work} second
 * @param {Field[]} fields
 */
const agreeOn = (first, second, fields) => fields.every(field => first[field] === second[field]);

/**
 * Whether two pieces of work ask for the same judgement, or the proof of the same property.
 * @param {Work} first
 * @param {Work} second
 */
const asksAlike = (first, second) => agreeOn(first, second, ["judgement", "property"]);

/** @param {Work} work */
const hasAnswer = work => ANSWER_FIELDS.some(field => work[field]?.trim());

/**
 * Links to one exercise have one origin, whatever their tab and their step.
 * @param {Work} link
 */
const originOf = link =>
  digest(
    JSON.stringify(
      [...TASK_FIELDS, ...ANSWER_FIELDS].map(field => link[field]).concat(link.judgement, link.property ?? []),
    ),
  );

/**
 * A link always opens on its own program and rules. An answer that was given to them comes back,
 * and a version in which they were changed is offered.
 * @param {Work} link
 * @returns {Opening}
 */
function followLink(link) {
  const origin = originOf(link);
  const fresh = newPiece(link, { origin });
  const kept = keptPieces();
  const alike = kept.filter(({ work }) => agreeOn(work, link, TASK_FIELDS));
  const same = alike.find(({ work }) => agreeOn(work, link, [...ANSWER_FIELDS, "judgement", "property"]));
  if (same && hasAnswer(link)) return { piece: { ...same, work: link } };

  /** @param {Piece} candidate */
  const continuesLink = candidate => candidate.origin === origin && !candidate.isTaskChanged;
  /** @param {Piece} candidate */
  const isOfSameExercise = candidate =>
    !hasAnswer(link) && alike.includes(candidate) && asksAlike(candidate.work, link);
  const answered = kept.filter(
    candidate =>
      hasAnswer(candidate.work) && (continuesLink(candidate) || isOfSameExercise(candidate)),
  );
  const earlier = answered.find(({ work }) => asksAlike(work, link)) ?? answered.at(0);
  const other = kept.find(
    candidate =>
      candidate.origin === origin && candidate.isTaskChanged && !alike.includes(candidate),
  );
  if (!earlier) {
    return {
      piece: same ? { ...same, work: link } : fresh,
      other: other ?? alike.find(({ work }) => hasAnswer(work)),
    };
  }

  const { answer, tree, move } = earlier.work;
  const work = patched(link, { answer: answer ?? null, tree: tree ?? null, move: move ?? null });
  // An answer that belongs to another link is copied, so that working here leaves it alone.
  const isOfOtherLink = earlier.origin !== undefined && earlier.origin !== origin;
  return {
    piece: isOfOtherLink
      ? newPiece(work, { origin })
      : { ...earlier, work, origin, isTaskChanged: false },
    fresh,
    other,
  };
}

/**
 * What the address and its entry in the history stand for. With no link, that is the work as it
 * was left.
 * @param {Piece} [migrated] The first release's work, if this visit has found it.
 * @returns {Opening}
 */
function currentEntry(migrated) {
  const remembered = asPiece(history.state);
  if (remembered) {
    const isUnstored = remembered.edited !== remembered.stored;
    return {
      piece: isUnstored
        ? (refusedPieces.get(remembered.id) ?? remembered)
        : (keptPiece(remembered.id) ?? remembered),
    };
  }
  // The first release kept an address in the history.
  const link = workOf(typeof history.state === "string" ? history.state : location.hash.slice(1));
  return Object.keys(link).length
    ? followLink(link)
    : { piece: migrated ?? lastPiece() ?? newPiece({}) };
}

/**
 * After a reload, this tab's own copy comes first.
 * @returns {Opening}
 */
function firstOpening() {
  const migrated = migrateFirstRelease();
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  const copy = visit?.type === "reload" ? storedForReload() : undefined;
  if (!copy) return currentEntry(migrated);
  if (typeof copy !== "string") return { piece: copy };
  const work = workOf(copy);
  return {
    piece:
      migrated && agreeOn(migrated.work, work, [...TASK_FIELDS, ...ANSWER_FIELDS])
        ? { ...migrated, work }
        : newPiece(work),
  };
}
