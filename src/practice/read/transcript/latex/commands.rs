//! Lists what the usual commands of LaTeX come to in plain text.

use crate::syntax::symbols::set_by;

#[derive(Clone, Copy, PartialEq)]
pub enum CommandEffect {
    /// Sets nothing, and drops this many arguments. A font drops none: its argument is just a group
    /// after it.
    Nothing(usize),
    Text(&'static str),
    /// A font whose argument is set as a separate word.
    Keyword,
    Gap,
    Break,
}

const SMALL_SPACES: &str = ", ; : > enspace thinspace space";

/// Each effect, with the names of the commands that have it.
const EFFECTS: &[(CommandEffect, &str)] = &[
    (
        CommandEffect::Nothing(0),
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
        CommandEffect::Nothing(1),
        "documentclass title author date label color textcolor colorbox vspace \
         phantom vphantom hphantom fontencoding scalebox pagestyle raisebox \
         mprset kernHyps insertBetweenHyps",
    ),
    (CommandEffect::Nothing(2), "setlength rule resizebox"),
    (CommandEffect::Nothing(3), "IfFileExists"),
    (CommandEffect::Keyword, "mathbf textbf"),
    (CommandEffect::Text(" "), SMALL_SPACES),
    (CommandEffect::Text("-"), "textendash"),
    (CommandEffect::Gap, "quad qquad hfill and eqno"),
    (CommandEffect::Break, "par newline item cr"),
    (CommandEffect::Text("\\"), "backslash textbackslash"),
    (CommandEffect::Text(":="), "coloneqq coloneq"),
    (CommandEffect::Text("ß"), "ss"),
    (CommandEffect::Text("`"), "textasciigrave"),
    (CommandEffect::Text("|"), "mid vert"),
    (CommandEffect::Text("~"), "sim"),
    (CommandEffect::Text("'"), "prime"),
    (CommandEffect::Text("{"), "lbrace"),
    (CommandEffect::Text("}"), "rbrace"),
    (CommandEffect::Text(":"), "colon"),
    (CommandEffect::Text("<"), "lt"),
    (CommandEffect::Text(">"), "gt"),
    (CommandEffect::Text(" mod "), "bmod mod"),
    (CommandEffect::Text(" min"), "min"),
    (CommandEffect::Text(" max"), "max"),
    (CommandEffect::Text(" gcd"), "gcd"),
    (CommandEffect::Text("…"), "dots cdots dotsc dotsb"),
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

pub fn effect(command: &str) -> Option<CommandEffect> {
    EFFECTS
        .iter()
        .find(|(_, names)| names.split_whitespace().any(|name| name == command))
        .map(|(effect, _)| *effect)
}

/// Whether `command` belongs to LaTeX, or to a package of symbols that any answer is taken to load.
pub fn is_standard(command: &str) -> bool {
    const OTHERS: &str =
        "frac dfrac tfrac cfrac overline xrightarrow overset underset stackrel tag";
    effect(command).is_some()
        || symbols(command).next().is_some()
        || OTHERS.split_whitespace().any(|name| name == command)
}

/// Whether `command` sets a small space.
pub fn is_spacing(command: &str) -> bool {
    command == " " || SMALL_SPACES.split(' ').any(|name| name == command)
}

/// Each symbol that a command may stand for.
pub fn symbols(command: &str) -> impl Iterator<Item = char> {
    let other = SYNONYMS.iter().find(|(synonym, _)| *synonym == command).map(|(_, other)| *other);
    other.into_iter().chain([command]).flat_map(set_by)
}
