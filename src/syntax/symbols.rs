//! This module lists the symbols of the field, with how each is typed in ASCII and what LaTeX calls
//! it.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// A symbol, its command, and its ASCII spellings with the usual one first.
#[rustfmt::skip]
const TABLE: &str = r"
⟨ \langle <        ; ⟩ \rangle >          ; ⟦ \llbracket         ; ⟧ \rrbracket
⌜ \ulcorner        ; ⌝ \urcorner          ; ⌊ \lfloor            ; ⌋ \rfloor
⌈ \lceil           ; ⌉ \rceil             ; ⟪ \langle\!\langle << ; ⟫ \rangle\!\rangle >>
⊢ \vdash |-        ; ⊣ \dashv -|          ; ⊨ \vDash |=          ; ⊩ \Vdash ||-
⊬ \nvdash |/-      ; ⊧ \models |=
→ \to ->           ; ⟶ \longrightarrow --> ; ← \leftarrow <-     ; ⟵ \longleftarrow <--
↔ \leftrightarrow <-> ; ⇒ \Rightarrow =>  ; ⟹ \Longrightarrow ==> ; ⇐ \Leftarrow <= <==
⇔ \Leftrightarrow <=> ; ⟺ \Longleftrightarrow <==> ; ⇓ \Downarrow ==> ; ⇑ \Uparrow
↓ \downarrow       ; ↑ \uparrow           ; ⇝ \rightsquigarrow ~> ; ↝ \leadsto ~>
↦ \mapsto |-> ->   ; ⟼ \longmapsto |-->   ; ↠ \twoheadrightarrow ->> ; ↪ \hookrightarrow
⇀ \rightharpoonup  ; ⇉ \rightrightarrows  ; ⇛ \Rrightarrow       ; ⊸ \multimap -o
↛ \nrightarrow -/> ; ↺ \circlearrowleft   ; ↗ \nearrow           ; ↘ \searrow
▷ \triangleright |> ; ◁ \triangleleft <|  ; ⊳ \rhd |>            ; ⊲ \lhd <|
▶ \blacktriangleright |> ; ◀ \blacktriangleleft <| ; ▹ \triangleright |> ; ◃ \triangleleft <|
≤ \le <=           ; ≥ \ge >=             ; ≠ \ne != /=          ; ≡ \equiv == ===
≈ \approx ~~       ; ∼ \sim ~             ; ≃ \simeq ~-          ; ≅ \cong ~=
≪ \ll <<           ; ≫ \gg >>             ; ≺ \prec              ; ≻ \succ
⪯ \preceq          ; ≼ \preccurlyeq       ; ⊑ \sqsubseteq [=     ; ⊒ \sqsupseteq
⊂ \subset          ; ⊃ \supset            ; ⊆ \subseteq          ; ⊇ \supseteq
∈ \in              ; ∉ \notin             ; ∋ \ni                ; ≜ \triangleq
≔ \mathrel{{:}{=}} := ; ∷ \mathrel{{:}{:}} :: ; ∣ \mid |         ; ∥ \parallel ||
‖ \Vert ||         ; ≐ \doteq             ; ≲ \lesssim <~
× \times *         ; ÷ \div /             ; − - -                ; ∗ \ast *
· \cdot .          ; ⋅ \cdot .            ; • \bullet            ; ∙ \bullet
∘ \circ            ; ⋆ \star              ; ★ \bigstar           ; ± \pm +-
⊕ \oplus (+)       ; ⊗ \otimes            ; ⊖ \ominus            ; ⊙ \odot
∪ \cup             ; ∩ \cap               ; ⊎ \uplus             ; ⊔ \sqcup
⊓ \sqcap           ; ∖ \setminus \        ; † \dagger            ; ♯ \sharp #
∧ \wedge /\ && &   ; ∨ \vee \/ ||         ; ¬ \neg ~ ! not       ; ⊥ \bot _|_ bot
⊤ \top             ; ∀ \forall            ; ∃ \exists            ; ∅ \emptyset {} empty
□ \square          ; ◇ \Diamond           ; ◊ \lozenge           ; ⋄ \diamond
○ \bigcirc         ; ∞ \infty             ; ∇ \nabla             ; ∂ \partial
ℓ \ell             ; ℕ \mathbb{N} Nat     ; ℤ \mathbb{Z} Int     ; ℝ \mathbb{R} Real
… \ldots           ; ⋮ \vdots             ; ✗ \times             ; ✓ \checkmark
′ {}'
α \alpha           ; β \beta              ; γ \gamma             ; δ \delta
ε \varepsilon eps epsilon ; ϵ \epsilon eps epsilon ; ζ \zeta     ; η \eta
θ \theta           ; ι \iota              ; κ \kappa             ; λ \lambda \ lambda
μ \mu              ; µ \mu                ; ν \nu                ; ξ \xi
ο o omicron        ; π \pi                ; ρ \rho               ; σ \sigma
ς \varsigma        ; τ \tau               ; υ \upsilon           ; φ \varphi phi
ϕ \phi             ; χ \chi               ; ψ \psi               ; ω \omega
Γ \Gamma           ; Δ \Delta             ; Θ \Theta             ; Λ \Lambda /\ Lambda
Ξ \Xi              ; Π \Pi                ; Σ \Sigma             ; Φ \Phi
Ψ \Psi             ; Ω \Omega
";

/// The comments round the opening of a LaTeX document, which is no part of an answer.
pub const OPENING_MARKS: [&str; 2] = ["% The opening starts here.", "% The opening ends here."];
/// The comments round a remark on a tree in such a document.
pub const REMARK_MARKS: [&str; 2] = ["% A remark starts here.", "% The remark ends here."];

/// For each symbol of the table, its command and then its ASCII spellings.
static ENTRIES: LazyLock<FxHashMap<char, Vec<&'static str>>> = LazyLock::new(|| {
    let entries = TABLE.split([';', '\n']).map(str::split_whitespace);
    entries.filter_map(|mut words| Some((words.next()?.chars().next()?, words.collect()))).collect()
});

/// The command that sets `symbol` in mathematics mode, with amssymb and stmaryrd.
pub fn latex_command(symbol: char) -> Option<&'static str> {
    if symbol.is_ascii() { None } else { Some(ENTRIES.get(&symbol)?[0]) }
}

/// The symbols that the command with this name sets, the usual one first.
pub fn set_by(command: &str) -> impl Iterator<Item = char> {
    static SYMBOLS: LazyLock<FxHashMap<&str, Vec<char>>> = LazyLock::new(|| {
        let mut all = FxHashMap::<_, Vec<_>>::default();
        for symbol in TABLE.split([';', '\n']).filter_map(|entry| entry.trim().chars().next()) {
            all.entry(ENTRIES[&symbol][0].trim_start_matches('\\')).or_default().push(symbol);
        }
        all
    });
    SYMBOLS.get(command).into_iter().flatten().copied()
}

/// The usual ways to type `symbol`. A symbol that has none goes by its [name](ascii_name).
pub fn ascii_spellings(symbol: char) -> &'static [&'static str] {
    ENTRIES.get(&symbol).map_or(&[], |words| &words[1..])
}

/// `vdash` for `⊢`, and its number for a symbol that LaTeX has no word for.
pub fn ascii_name(symbol: char) -> String {
    let word = latex_command(symbol).and_then(|command| command.strip_prefix('\\'));
    match word.filter(|word| word.chars().all(|c| c.is_ascii_alphabetic())) {
        Some(word) => word.into(),
        None => format!("U+{:04X}", u32::from(symbol)),
    }
}

/// `name` with its Greek letters spelled out: `Γ1` as `Gamma1`.
pub fn in_latin(name: &str) -> String {
    let spelled = |c: char| {
        if is_greek(c) {
            ascii_name(c).trim_start_matches("var").to_string()
        } else {
            c.to_string()
        }
    };
    name.chars().map(spelled).collect()
}

/// The name of a rule as it is typed: `∧E1` as `/\E1`, and `β` as `beta`.
pub fn in_ascii(name: &str) -> String {
    let spelled = |c: char| match (ascii_spellings(c).first(), latex_command(c)) {
        _ if is_greek(c) => in_latin(&c.to_string()),
        (Some(spelling), _) => spelling.to_string(),
        (None, Some(_)) => ascii_name(c),
        (None, None) => c.to_string(),
    };
    name.chars().map(spelled).collect()
}

/// Whether a token is the line before the label of an arrow, as in `-α->`.
pub fn is_shaft(token: &str) -> bool {
    token.chars().all(|c| "-=—─".contains(c))
}

pub fn is_greek(c: char) -> bool {
    matches!(c, 'Α'..='ω' | 'ϑ' | 'ϕ' | 'ϵ' | 'µ')
}

const BRACKETS: [[char; 2]; 10] = [
    ['(', ')'],
    ['[', ']'],
    ['{', '}'],
    ['⟨', '⟩'],
    ['⟦', '⟧'],
    ['⌜', '⌝'],
    ['⌊', '⌋'],
    ['⌈', '⌉'],
    ['⟪', '⟫'],
    ['«', '»'],
];

pub fn is_opening(c: char) -> bool {
    BRACKETS.iter().any(|[open, _]| *open == c)
}

pub fn is_closing(c: char) -> bool {
    BRACKETS.iter().any(|[_, close]| *close == c)
}
