//! What the usual commands of LaTeX come to in plain text.

use crate::syntax::symbols::set_by;

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// With how many arguments it drops. A font's argument is just a group after it.
    Nothing(usize),
    Text(&'static str),
    /// As a font, but what it sets is a word of its own.
    Keyword,
    Gap,
    Break,
}

const SMALL_SPACES: &str = ", ; : > enspace thinspace space";

const EFFECTS: &[(Effect, &str)] = &[
    (
        Effect::Nothing(0),
        "text textit textrm textsf texttt textsc textup textnormal emph mathit mathrm mathsf \
         mathtt mathcal mathscr mathfrak mathbb mathrel mathbin mathop mathord mathopen mathclose \
         mathpunct operatorname ensuremath mbox hbox boxed fbox bm boldsymbol underline \
         bf it rm sf tt sc bfseries itshape scshape ttfamily normalfont selectfont \
         tiny scriptsize footnotesize small normalsize large Large \
         displaystyle textstyle scriptstyle left right big Big bigg Bigg bigl bigr Bigl Bigr \
         centering raggedright raggedbottom noindent leavevmode \
         nopagebreak clearpage newpage maketitle nonumber notag limits relax protect \
         smallskip medskip bigskip bottomAlignProof centerAlignProof normalAlignProof \
         solidLine dottedLine dashedLine alwaysSolidLine alwaysDottedLine alwaysDashedLine \
         rootAtTop rootAtBottom alwaysRootAtTop alwaysRootAtBottom EnableBpAbbreviations \
         TirName LeftTirName RightTirName DefTirName LabTirName hva \
         textsl mathnormal rmfamily sffamily upshape strut mathstrut xspace ignorespaces unskip \
         rlap llap clap mathrlap mathllap mathclap smash \
         long protected makeatletter makeatother ! / - ( ) [ ]",
    ),
    (
        Effect::Nothing(1),
        "documentclass title author date label color textcolor colorbox vspace \
         phantom vphantom hphantom fontencoding scalebox pagestyle raisebox \
         mprset kernHyps insertBetweenHyps",
    ),
    (Effect::Nothing(2), "setlength rule resizebox"),
    (Effect::Nothing(3), "IfFileExists"),
    (Effect::Keyword, "mathbf textbf"),
    (Effect::Text(" "), SMALL_SPACES),
    (Effect::Text("-"), "textendash"),
    (Effect::Gap, "quad qquad hfill and eqno"),
    (Effect::Break, "par newline item cr"),
    (Effect::Text("\\"), "backslash textbackslash"),
    (Effect::Text(":="), "coloneqq coloneq"),
    (Effect::Text("ß"), "ss"),
    (Effect::Text("`"), "textasciigrave"),
    (Effect::Text("|"), "mid vert"),
    (Effect::Text("~"), "sim"),
    (Effect::Text("'"), "prime"),
    (Effect::Text("{"), "lbrace"),
    (Effect::Text("}"), "rbrace"),
    (Effect::Text(":"), "colon"),
    (Effect::Text("<"), "lt"),
    (Effect::Text(">"), "gt"),
    (Effect::Text(" mod "), "bmod mod"),
    (Effect::Text("…"), "dots cdots dotsc dotsb"),
];

/// Other names for commands that premise itself writes.
const SYNONYMS: [(&str, &str); 14] = [
    ("rightarrow", "to"),
    ("gets", "leftarrow"),
    ("implies", "Longrightarrow"),
    ("leq", "le"),
    ("leqslant", "le"),
    ("geq", "ge"),
    ("geqslant", "ge"),
    ("neq", "ne"),
    ("land", "wedge"),
    ("lor", "vee"),
    ("lnot", "neg"),
    ("varnothing", "emptyset"),
    ("phi", "varphi"),
    ("epsilon", "varepsilon"),
];

pub fn effect(command: &str) -> Option<Effect> {
    EFFECTS
        .iter()
        .find(|(_, names)| names.split_whitespace().any(|own| own == command))
        .map(|own| own.0)
}

/// Whether LaTeX has it, or a package of symbols that any answer may be taken to load.
pub fn is_standard(command: &str) -> bool {
    const OTHERS: &str =
        "frac dfrac tfrac cfrac overline xrightarrow overset underset stackrel tag";
    effect(command).is_some()
        || symbols(command).next().is_some()
        || OTHERS.split_whitespace().any(|name| name == command)
}

/// Whether it sets a small space.
pub fn is_spacing(command: &str) -> bool {
    command == " " || SMALL_SPACES.split(' ').any(|name| name == command)
}

/// Each symbol that a command may stand for.
pub fn symbols(command: &str) -> impl Iterator<Item = char> {
    let other = SYNONYMS.iter().find(|(own, _)| *own == command).map(|(_, other)| *other);
    other.into_iter().chain([command]).flat_map(set_by)
}
