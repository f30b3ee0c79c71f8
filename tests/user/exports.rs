//! Every format, given to the program that consumes it.

use crate::desk::{Desk, json, premise};
use crate::released::released_code;
use unicode_normalization::UnicodeNormalization;

/// Names that are markup in some format.
const AWKWARD: &str = "my_var := 7 % 4; x' := 1; if my_var < 4 && true then größe := x'";
const RULE_NAME: &str = r"A_1&<b>$#{\x}%*";
const FILE_NAME: &str = r"a_b&<i>$#{\y}%.imp";

/// One of each kind of document.
const DOCUMENTS: [&str; 22] = [
    "trace factorial",
    "trace factorial --trees",
    "derive factorial",
    "derive unset",
    "trace capture --trees",
    "prove gauss --solver false",
    "graph lattice",
    "denote totals",
    "denote countdown --iterates 6",
    "rules cbv",
    "ast factorial",
    "exercise --solutions",
    "derive conditional --blank rules",
    "derive identity",
    "derive inference --judgement typing",
    "derive static",
    "derive width",
    "trace cell --trees",
    "trace compiled",
    "graph handshake",
    "rules ccs",
    "rules machine",
];

pub fn export(desk: &Desk, command: &str, file: &str) {
    let output = desk.shell(&format!("rm -f {file}; premise {command} -o {file}"));
    // One program is stuck on purpose, and one proof is given no solver.
    let code = [("unset", 1), ("--solver false", 3)]
        .into_iter()
        .find(|(words, _)| command.contains(words));
    assert_eq!(output.exits(code.map_or(0, |(_, code)| code)), "", "{command}");
    assert!(!desk.read(file).is_empty(), "{command}");
}

fn export_awkward(desk: &Desk, flags: &str, file: &str) {
    let rule = format!(
        "extends imp\nsmall-step\nwithout MOD\np = n % m\n--- {RULE_NAME}\n<n % m, σ> -> <p, σ>"
    );
    desk.write("odd.rules", rule).write(FILE_NAME, AWKWARD);
    export(desk, &format!("trace '{FILE_NAME}' --rules odd.rules --trees {flags}"), file);
}

/// Asserts that the awkward names are there as text. Case and spacing belong to the typesetter.
#[track_caller]
fn has_awkward_names(text: &str) {
    let plain = |text: &str| {
        let letters = text.nfkc().filter(|c| !c.is_whitespace());
        letters.collect::<String>().to_lowercase().replace('′', "'")
    };
    for name in ["my_var", "x'", "größe", "%", "&&", RULE_NAME, FILE_NAME] {
        assert!(plain(text).contains(&plain(name)), "no {name} in:\n{text}");
    }
}

pub fn pdflatex(desk: &Desk, what: &str) -> String {
    let output = desk.shell("pdflatex -interaction=nonstopmode -halt-on-error a.tex");
    assert_eq!(output.code, Some(0), "{what}: {}", output.out);
    assert!(!output.out.contains("Overfull"), "{what}: {}", output.out);
    pdf_text(desk)
}

pub fn typst(desk: &Desk) -> String {
    desk.shell("typst compile a.typ").exits(0);
    pdf_text(desk)
}

pub fn pdf_text(desk: &Desk) -> String {
    desk.shell("pdfinfo a.pdf").says(0, "(A4)");
    desk.shell("pdftotext -raw a.pdf -").exits(0).to_string()
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn latex_compiles_in_every_style_with_no_overfull_box() {
    let desk = Desk::new();
    for style in ["bussproofs", "ebproof", "mathpartir"] {
        for document in DOCUMENTS {
            let command = format!("{document} --latex-style {style}");
            export(&desk, &command, "a.tex");
            assert!(pdflatex(&desk, &command).len() > 50, "{command}");
        }
        export_awkward(&desk, &format!("--latex-style {style}"), "a.tex");
        has_awkward_names(&pdflatex(&desk, style));
    }
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn a_fragment_compiles_with_the_packages_that_it_names() {
    for style in ["bussproofs", "ebproof", "mathpartir"] {
        let arguments =
            ["derive", "factorial", "--format", "latex", "--fragment", "--latex-style", style];
        let fragment = premise(&arguments).exits(0).to_string();
        let desk = Desk::new();
        let packages = fragment
            .lines()
            .filter_map(|line| line.strip_prefix("% \\"))
            .map(|line| format!("\\{line}\n"));
        let preamble = format!(
            "\\documentclass{{article}}\\usepackage[a4paper,margin=2cm]{{geometry}}{}",
            packages.collect::<String>()
        );
        desk.write("a.tex", format!("{preamble}\\begin{{document}}\n{fragment}\\end{{document}}"));
        assert!(pdflatex(&desk, style).contains("120"));
    }
}

#[test]
#[ignore = "needs Typst and poppler"]
fn typst_compiles() {
    let desk = Desk::new();
    for document in DOCUMENTS {
        export(&desk, document, "a.typ");
        assert!(typst(&desk).len() > 50, "{document}");
    }
    export(&desk, "derive -e 'x := 0; while x < 50 do x := x + 1'", "a.typ");
    assert_eq!(typst(&desk).to_uppercase().matches("WHILE-T").count(), 50);
    export_awkward(&desk, "", "a.typ");
    has_awkward_names(&typst(&desk));
}

#[test]
#[ignore = "needs pdflatex, Typst and poppler"]
fn declared_tokens_are_text_unless_the_file_spells_them() {
    let desk = Desk::new();
    let tokens = ["$", "%", "#", "^", "&", "@", "\\end", "_", "~"];
    let forms = tokens.map(|token| format!("e1 \"{token}\" e2")).join(" | ");
    let rules = format!(
        "grammar own\nsyntax\n e ::= my_word | e1 ** e2 | {forms}\n\
         spellings\n ** latex \\otimes typst times.o\n\
         judgement good\n form e good\n\n --- ANY\n e good"
    );
    desk.write("odd.rules", rules);
    for (file, compile) in
        [("a.tex", (|desk| pdflatex(desk, "")) as fn(&Desk) -> String), ("a.typ", typst)]
    {
        export(&desk, "rules odd.rules", file);
        let text = compile(&desk).replace(['ˆ', '\u{302}'], "^").replace('∼', "~").replace(' ', "");
        for token in tokens.iter().chain(&["my_word", "⊗"]) {
            assert!(text.contains(token), "no {token} in:\n{text}");
        }
    }
}

#[test]
#[ignore = "needs rsvg-convert and python3"]
fn svg_is_drawn() {
    let desk = Desk::new();
    for document in DOCUMENTS {
        export(&desk, document, "a.svg");
        desk.shell("rsvg-convert a.svg -f pdf -o a.pdf").exits(0);
    }
    export_awkward(&desk, "", "a.svg");
    let words =
        "import xml.etree.ElementTree as x; print(''.join(x.parse('a.svg').getroot().itertext()))";
    has_awkward_names(desk.run("python3", &["-c", words]).exits(0));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_dot() {
    let desk = Desk::new();
    export(&desk, "graph lattice", "a.dot");
    let plain = desk.shell("dot -Tplain a.dot").exits(0).to_string();
    let count = |kind| plain.lines().filter(|line| line.starts_with(kind)).count();
    assert_eq!([count("node "), count("edge ")], [11, 16]);
    desk.write(
        "odd.rules",
        "extends aexp\nsmall-step\nwithout PLUS-3\np = n + m\n--- \"\\N{|}\nn + m -> p",
    );
    desk.shell("premise graph --rules odd.rules -e '1 + 2' --format dot | dot -Tsvg")
        .says(0, "&quot;\\N{|}");
}

/// The page's text in Chromium once `script` has run, with what the script gave to `note`.
pub fn browse(desk: &Desk, place: &str, script: &str) -> String {
    let harness = format!(
        "<script>const notes = [], note = text => notes.push(text);
         const by = id => document.getElementById(id);
         const press = key =>
           document.body.dispatchEvent(new KeyboardEvent('keydown', {{ key, bubbles: true }}));
         {script}; document.body.textContent = notes.join('|')</script>"
    );
    desk.write("test.html", desk.read("a.html") + &harness);
    let sandbox = if desk.shell("id -u").out.trim() == "0" { "--no-sandbox" } else { "" };
    let flags = "--headless --disable-gpu --disable-quic --no-first-run \
                 --disable-background-networking --disable-component-update --disable-sync \
                 --user-data-dir=profile --dump-dom";
    let page = desk.shell(&format!("chromium {sandbox} {flags} \"file://$PWD/test.html{place}\""));
    let body =
        page.exits(0).split("<body>").nth(1).and_then(|rest| rest.split("</body>").next()).unwrap();
    body.trim()
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&nbsp;", " ")
        .replace("&amp;", "&")
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_steps_in_a_browser() {
    let desk = Desk::new();
    export(&desk, "trace sum", "a.html");
    let moves = "const at = () => note(by('place').value.split(' ')[1]); at();
        for (const key of ['ArrowRight', 'ArrowRight', 'ArrowLeft', 'End', 'Home']) {
          press(key); at()
        }
        by('forward').click(); at();
        by('slider').value = 4; by('slider').dispatchEvent(new Event('input')); at();
        note(location.hash);
        const labels = [...by('derivation').querySelectorAll('abbr')];
        note(labels.map(l => l.textContent).sort());
        labels.find(l => l.textContent == 'IF1')
          .dispatchEvent(new Event('pointerover', { bubbles: true }));
        note(by('rule').querySelector('abbr').textContent)";
    assert_eq!(browse(&desk, "#step=7", moves), "7|8|9|8|1220|0|1|4|#step=4|EQ1,IF1,NOT1,VAR|IF1");
    export_awkward(&desk, "", "a.html");
    has_awkward_names(&browse(&desk, "#step=1", "note(document.body.innerText)"));
}

#[test]
fn the_page_is_small_and_needs_no_network() {
    let page = premise(&["trace", "sum", "--format", "html"]).exits(0).to_string();
    assert!((100_000..1_000_000).contains(&page.len()), "{}", page.len());
    assert!(["src=", "http", "@import", "url("].iter().all(|reference| !page.contains(reference)));
}

#[test]
fn markdown_keeps_names_as_text() {
    let desk = Desk::new();
    export_awkward(&desk, "", "a.md");
    let page = desk.read("a.md");
    let parts = page.split("```").enumerate();
    let (mut text, prose): (String, String) =
        parts.map(|(index, part)| if index % 2 == 1 { (part, "") } else { ("", part) }).unzip();
    let mut characters = prose.chars();
    while let Some(character) = characters.next() {
        assert!(!"_*<$".contains(character), "{prose}");
        text.extend(if character == '\\' { characters.next() } else { Some(character) });
    }
    has_awkward_names(&text);
}

#[test]
fn worksheets_leave_out_the_answers() {
    for format in ["text", "outline", "markdown", "latex", "typst", "svg", "html"] {
        for command in [&["derive"][..], &["trace"], &["trace", "--trees"]] {
            let sheet = |blank: &[&str]| {
                premise(&[command, &["-e", "123 * 456", "--format", format], blank].concat())
                    .exits(0)
                    .to_string()
            };
            assert!(sheet(&[]).contains("MUL") && sheet(&[]).contains("56088"));
            assert!(!sheet(&["--blank", "rules"]).contains("MUL"), "{command:?} {format}");
            assert!(!sheet(&["--blank", "results"]).contains("56088"), "{command:?} {format}");
        }
    }
}

/// Not every language has every semantics.
fn code(command: &str, example: &str) -> i32 {
    let has = |examples: &str| examples.split(' ').any(|name| name == example);
    let derived = "times subtraction closure inference static dynamic commute compose";
    let stepped = "cell escape compiled exception handshake mobile";
    match command {
        "trace" if has(derived) => 2,
        "derive" if has(stepped) || has("search") => 2,
        "derive" if has("mismatch") => 1,
        "denote"
            if has(derived)
                || has(stepped)
                || has("twice mismatch identity width address pair") =>
        {
            2
        }
        _ => released_code(command, example),
    }
}

#[test]
fn no_example_is_wider_than_asked_and_ascii_is_ascii() {
    for example in json(&["examples"])["examples"].as_array().unwrap() {
        let name = example["name"].as_str().unwrap();
        for command in [&["trace"][..], &["trace", "--trees"], &["derive"], &["denote"], &["ast"]] {
            for ascii in [&[][..], &["--ascii"]] {
                let output = premise(&[command, &[name, "--width", "80"], ascii].concat());
                let text = output.exits(code(command[0], name));
                assert_eq!(text.is_empty(), output.code == Some(2), "{command:?} {name}");
                let wide =
                    text.lines().find(|line| unicode_width::UnicodeWidthStr::width(*line) > 80);
                assert_eq!(wide, None, "{command:?} {name}");
                // Where `<` is a token of the language, `⟨` has no other spelling that parses back.
                let has_angles = ["closure", "inference", "static", "dynamic"].contains(&name);
                let is_plain = |c: char| c.is_ascii() || has_angles && "⟨⟩".contains(c);
                assert!(ascii.is_empty() || text.chars().all(is_plain), "{command:?} {name}");
            }
        }
    }
}

#[test]
fn trees() {
    let commands = [
        "trace foo_bar --trees",
        "trace foo_bar --trees --ascii --steps 1",
        "derive factorial",
        "derive -e '数 := 1 + 2; größe := 数'",
        "derive -e 'x := 1; y := x / 0'",
        "trace capture --trees --steps 2",
        "graph lattice",
        "graph race",
        "ast conditional",
        "rules arith",
    ];
    let shown = |command: &str| {
        let output = Desk::new().shell(&format!("premise {command} --width 80"));
        format!("$ premise {command}\n{}", output.exits(command.contains("/ 0").into()))
    };
    insta::assert_snapshot!(commands.map(shown).join("\n"));
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn a_reason_with_overbars_compiles_and_checks() {
    let desk = Desk::new();
    let program = "--rules java -e '(A) new B()'";
    let line = format!("premise trace {program} --trees -o a.tex; premise check {program} a.tex");
    desk.shell(&line).says(0, "correct");
    assert!(pdflatex(&desk, program).contains("extends"));
}
