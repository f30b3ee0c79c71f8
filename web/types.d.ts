// What passes between the page and the engine. `src/playground` says what each part means.

type TextField = "program" | "store" | "input" | "rules" | "answer";
type PlaceField = "step" | "stage" | "move";
type Field = TextField | PlaceField | "example" | "view" | "of" | "judgement" | "property" | "typing" | "choices" | "strict" | "tree";
type Work = Partial<Record<Field, string>>;
type Patch = Partial<Record<Field, string | null>>;

/** The texts that can be saved to a file and opened. */
type FileField = "program" | "rules";

/** One piece of work, as the page stores it. The engine sees only its `work`. */
interface Piece {
  id: string;
  work: Work;
  /** When its texts or its tree last changed, in milliseconds, or 0 if they never have. */
  edited: number;
  /** The `edited` of the version in storage that this one comes from. */
  stored: number;
  /** The digest of the link that it began from. */
  origin?: string;
  /** Whether its program, rules, store or input have changed since then. */
  isTaskChanged?: boolean;
  /** The names of the files that its texts were opened from. */
  files?: Partial<Record<FileField, string>>;
}

/** The piece that a link or a visit opens on. */
interface Opening {
  piece: Piece;
  /** The link as it is, if an earlier answer has been added to it. */
  fresh?: Piece;
  /** A piece that began from this link and changed its texts, or has another answer to them. */
  other?: Piece;
}

interface Question {
  work: Work;
  width: number;
  attempt?: unknown;
  cautious: boolean;
}

interface Stretch {
  start: number;
  end: number;
  kind: "redex" | "failure";
}

interface Editor {
  text: string;
  wanted: boolean | null;
  notes: string;
  file: string | null;
  mark: Stretch | null;
}

interface Place {
  field: PlaceField;
  at: number;
  last: number;
  open: boolean;
  words: string;
}

interface Stance {
  layout: "run" | "document" | "check" | "broken";
  place: Place | null;
  rule: string | null;
}

/** The engine's `ScreenUpdate`. */
interface Answer {
  parts: Record<string, string>;
  editors: Partial<Record<TextField, Editor>>;
  menus: { example?: string; rules?: string };
  stance: Stance | null;
  settled: Patch;
  pending: "panel" | "seek" | "lookahead" | null;
  file: { name: string; text: string } | null;
}

/** Why there is no answer. */
type Mishap = "stack" | "crash" | "stopped" | "unsupported";

/** In the worker: the bindings that come before its script. */
declare const wasm_bindgen: {
  (engine: { module_or_path: ArrayBuffer }): Promise<unknown>;
  answer(question: string): string;
};
