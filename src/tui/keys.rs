//! The one table of keys. The help screen and docs/stepper.md are both made from it.

use crate::engine::Direction::{self, Backward, Forward};
use crate::model::is_unprintable;
use crate::syntax::Charset;
use crossterm::event::KeyCode::{self, *};
use crossterm::event::{KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Step(Direction),
    Start,
    End,
    GoTo,
    Play,
    Speed(Direction),
    Choose(usize),
    NextChoice(Direction),
    StoreChange(Direction),
    Turn(Direction),
    Hide,
    Find,
    FindAgain(Direction),
    Break,
    ClearBreaks,
    Continue(Direction),
    Variable,
    LastWrite,
    CursorUp,
    CursorDown,
    Fold,
    Grow,
    Elide,
    Outline,
    Pan(i8, i8),
    View(Direction),
    Zoom,
    ZoomNext,
    Source,
    Beside,
    Iterates,
    Edit,
    EditStore,
    EditRules,
    Open,
    Save,
    Export,
    Quiz,
    Help,
    Cancel,
    Quit,
}

/// One line of the help: its keys, each with its action.
pub struct Binding {
    pub keys: &'static [(KeyCode, Action)],
    pub help: &'static str,
}

const fn bind(keys: &'static [(KeyCode, Action)], help: &'static str) -> Binding {
    Binding { keys, help }
}

#[rustfmt::skip]
pub const GROUPS: &[(&str, &[Binding])] = &[
    ("Step", &[
        bind(&[(Right, Action::Step(Forward)), (Char('l'), Action::Step(Forward)), (Char(' '), Action::Step(Forward))], "forward"),
        bind(&[(Left, Action::Step(Backward)), (Char('h'), Action::Step(Backward))], "back"),
        bind(&[(Home, Action::Start), (End, Action::End)], "to the start, the end"),
        bind(&[(Char('g'), Action::GoTo)], "go to step N"),
        bind(&[(Char('p'), Action::Play)], "play or pause"),
        bind(&[(Char('+'), Action::Speed(Forward)), (Char('-'), Action::Speed(Backward))], "faster, slower"),
        bind(&[(Char('1'), Action::Choose(0)), (Char('2'), Action::Choose(1)), (Char('3'), Action::Choose(2)),
               (Char('4'), Action::Choose(3)), (Char('5'), Action::Choose(4)), (Char('6'), Action::Choose(5)),
               (Char('7'), Action::Choose(6)), (Char('8'), Action::Choose(7)), (Char('9'), Action::Choose(8))], "take that successor"),
        bind(&[(Char('>'), Action::NextChoice(Forward)), (Char('<'), Action::NextChoice(Backward))], "pick another successor"),
    ]),
    ("Travel", &[
        bind(&[(Char(']'), Action::StoreChange(Forward)), (Char('['), Action::StoreChange(Backward))], "next, last store change"),
        bind(&[(Char('}'), Action::Turn(Forward)), (Char('{'), Action::Turn(Backward))], "next, last turn of a loop"),
        bind(&[(Char('d'), Action::Hide)], "hide dull rules"),
        bind(&[(Char('/'), Action::Find)], "find a rule or text"),
        bind(&[(Char('n'), Action::FindAgain(Forward)), (Char('N'), Action::FindAgain(Backward))], "find next, previous"),
        bind(&[(Char('b'), Action::Break), (Char('B'), Action::ClearBreaks)], "add, clear breakpoints"),
        bind(&[(Char('c'), Action::Continue(Forward)), (Char('C'), Action::Continue(Backward))], "run on, back to one"),
        bind(&[(Char('v'), Action::Variable)], "pick and plot a variable"),
        bind(&[(Char('w'), Action::LastWrite)], "back to its last write"),
    ]),
    ("Tree", &[
        bind(&[(Up, Action::CursorUp), (Char('k'), Action::CursorUp), (Down, Action::CursorDown), (Char('j'), Action::CursorDown)], "move in the tree"),
        bind(&[(Char('f'), Action::Fold), (Enter, Action::Fold)], "fold or unfold"),
        bind(&[(Char('t'), Action::Grow)], "grow it goal by goal"),
        bind(&[(Char('.'), Action::Elide)], "elide the context"),
        bind(&[(Char('o'), Action::Outline)], "outline or tree"),
        bind(&[(Char('H'), Action::Pan(-8, 0)), (Char('J'), Action::Pan(0, 2)), (Char('K'), Action::Pan(0, -2)), (Char('L'), Action::Pan(8, 0))], "pan"),
        bind(&[(PageUp, Action::Pan(0, -10)), (PageDown, Action::Pan(0, 10))], "pan further"),
    ]),
    ("Screen", &[
        bind(&[(Tab, Action::View(Forward)), (BackTab, Action::View(Backward))], "next, previous view"),
        bind(&[(Char('z'), Action::Zoom), (Char('Z'), Action::ZoomNext)], "zoom; zoom the next pane"),
        bind(&[(Char('s'), Action::Source)], "show or hide the source"),
        bind(&[(Char('i'), Action::Iterates)], "iterates of the loop"),
        bind(&[(Char('|'), Action::Beside)], "other rules side by side"),
    ]),
    ("Program", &[
        bind(&[(Char('e'), Action::Edit), (Char('W'), Action::Save)], "edit, save the program"),
        bind(&[(Char('S'), Action::EditStore), (Char('R'), Action::EditRules)], "change the store, rules"),
        bind(&[(Char('O'), Action::Open)], "open an example"),
        bind(&[(Char('x'), Action::Export)], "export this view"),
        bind(&[(Char('a'), Action::Quiz)], "ask me: quiz from here"),
        bind(&[(Esc, Action::Cancel)], "stop or close"),
        bind(&[(Char('?'), Action::Help), (Char('q'), Action::Quit)], "help, quit (or Ctrl-C)"),
    ]),
];

/// Turns what a terminal sends into the key that was meant.
#[derive(Default)]
pub struct Keyboard {
    is_after_return: bool,
}

impl Keyboard {
    /// `None` for what is no keystroke of its own.
    pub fn meant(&mut self, key: KeyEvent) -> Option<KeyEvent> {
        // Windows reports releases too.
        if key.is_release() {
            return None;
        }
        let is_after_return = std::mem::replace(&mut self.is_after_return, key.code == Enter);
        // AltGr arrives as Ctrl with Alt, and types `[`, `}` and `|` on many keyboards.
        let is_alt_gr = key.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT);
        match key.code {
            // A pasted line feed, which after a carriage return is the same line break.
            _ if is_control(key, 'j') => (!is_after_return).then(|| Enter.into()),
            Char(_) if is_alt_gr => Some(key.code.into()),
            _ => Some(key),
        }
    }
}

pub fn action(key: KeyEvent) -> Option<Action> {
    if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) {
        return None;
    }
    let mut all =
        GROUPS.iter().flat_map(|(_, bindings)| *bindings).flat_map(|binding| binding.keys);
    all.find(|(code, _)| *code == key.code).map(|(_, action)| *action)
}

/// Pasted text as it would have been typed. A terminal sends its line breaks as carriage returns.
pub fn pasted(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    text.replace(|c| is_unprintable(c) && c != '\n' && c != '\t', "")
}

pub fn is_control(key: KeyEvent, letter: char) -> bool {
    key.code == Char(letter) && key.modifiers == KeyModifiers::CONTROL
}

impl Binding {
    pub fn names(&self, charset: Charset) -> Vec<String> {
        if let [(Char('1'), _), ..] = self.keys {
            return vec!["1-9".into()];
        }
        let name = |(code, _): &(KeyCode, Action)| match code {
            Right => charset.pick("→", "Right").into(),
            Left => charset.pick("←", "Left").into(),
            Up => charset.pick("↑", "Up").into(),
            Down => charset.pick("↓", "Down").into(),
            BackTab => "S-Tab".into(),
            PageUp => "PgUp".into(),
            PageDown => "PgDn".into(),
            Char(' ') => "Space".into(),
            Char(letter) => letter.to_string(),
            other => format!("{other:?}"),
        };
        self.keys.iter().map(name).collect()
    }
}
