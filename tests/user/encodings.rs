//! Files as people really save them.

use crate::desk::Desk;

const PROGRAM: &str = "größe := 2;\nif größe <= 3 then\n  x' := größe * 3 - 1\nfi\n";
const RULES: &str = "extends imp\nwithout MUL\n\nsmall-step\n  \
    p = n * m\n  ----------- Mal-für\n  <n * m, sigma> -> <p, sigma>\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let pasted = [(" - ", " − "), (" * ", " ∗ "), ("<=", "≤"), ("'", "′"), ("fi", "ﬁ")];
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("tabs", text.replace("\n  ", "\n\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("zero-width spaces", text.replace(' ', "\u{200b} ").into()),
        ("decomposed accents", text.replace('ö', "o\u{308}").replace('ü', "u\u{308}").into()),
        (
            "a PDF",
            pasted.iter().fold(text.to_string(), |text, (from, to)| text.replace(from, to)).into(),
        ),
        ("colour codes", text.replace(" * ", "\x1b[0;1m * \x1b[0m").into()),
        ("a Markdown fence", format!("```imp\n{text}```\n").into()),
    ]
}

#[test]
fn each_variant_reads_as_the_clean_file() {
    let desk = Desk::new();
    desk.write("a.imp", PROGRAM).write("mine.rules", RULES);
    let trace = ["trace", "a.imp", "--rules", "mine.rules", "--ascii"];
    let check = ["check", "a.imp", "answer.txt", "--rules", "mine.rules"];
    let answer = desk.premise(&trace).says(0, "Mal-für").says(0, "x' -> 5").out.clone();
    for (name, text, command) in [
        ("a.imp", PROGRAM, &trace[..]),
        ("mine.rules", RULES, &trace),
        ("answer.txt", &answer, &check),
    ] {
        let clean = desk.write(name, text).premise(command);
        clean.exits(0);
        for (variant, bytes) in variants(text) {
            let output = desk.write(name, bytes).premise(command);
            assert_eq!(output.exits(0), clean.out, "{name} with {variant}");
        }
        desk.write(name, text);
    }
}

#[test]
fn angle_brackets_from_a_pdf_are_angle_brackets() {
    let desk = Desk::new();
    desk.write(
        "answer.txt",
        "\u{2329}x := 1 + 1, {}\u{232a}\n→ \u{3008}x := 2, {}\u{3009}\n→ {x ↦ 2}",
    );
    desk.premise(&["check", "-e", "x := 1 + 1", "answer.txt"]).says(0, "correct");
}

#[test]
fn what_is_no_text_is_refused_by_its_cause() {
    let desk = Desk::new();
    desk.write("empty", "").write("binary", b"\x7fELF\x02\x01\x01\0\0\0\0\0\x03\0\xff\xfe\x01");
    std::fs::create_dir(desk.path("folder")).unwrap();
    for (name, cause) in
        [("empty", "is empty"), ("binary", "is a binary file"), ("folder", "is a folder")]
    {
        let path = format!("./{name}");
        desk.premise(&["run", &path]).refuses(cause);
        desk.premise(&["run", "sum", "--rules", &path]).refuses(cause);
        desk.premise(&["check", "sum", &path]).refuses(cause);
    }
}

#[test]
fn a_comment_in_an_east_asian_encoding_does_no_harm() {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};
    let rules = "extends imp\nsmall-step\n// NOTE\n--- SKIP\n<skip, σ> → σ # NOTE";
    let desk = Desk::new();
    for (encoding, notes) in [
        (GBK, ["计算阶乘的程序", "循环", "一", "学校", "小步语义"]),
        (SHIFT_JIS, ["階乗を計算する", "ループの変数", "表", "ソ", "ﾃｽﾄ 意味論"]),
        (EUC_KR, ["계승을 계산하는 프로그램", "처음", "초기화", "치", "반복"]),
        (BIG5, ["計算階乘的程式", "迴圈", "功", "許", "語意"]),
    ] {
        let encoded = |text: &str| encoding.encode(text).0.into_owned();
        for note in notes {
            let (program, own) = (
                format!("// {note}\nskip; /* {note}*/ x := 1 // {note}"),
                rules.replace("NOTE", note),
            );
            let run = || desk.premise(&["trace", "a.imp", "--rules", "mine.rules"]);
            desk.write("a.imp", &program).write("mine.rules", &own);
            let clean = run();
            desk.write("a.imp", encoded(&program));
            assert_eq!(run(), clean, "{note}");
            // The symbols in the same encoding, and then in UTF-8.
            let pieces: Vec<_> = rules.split("NOTE").map(str::as_bytes).collect();
            for bytes in [encoded(&own), pieces.join(&encoded(note)[..])] {
                desk.write("mine.rules", bytes);
                assert_eq!(run().exits(0), clean.out, "{note}");
            }
        }
    }
    desk.write("a.imp", ["x := 1 × 2 ".as_bytes(), b"\xe2\x88"].concat());
    desk.premise(&["run", "a.imp"]).refuses("cut short");
}

#[test]
fn a_setting_in_an_east_asian_encoding_is_read_as_code() {
    let desk = Desk::new();
    for program in ["// store: x = ３\nskip", "// input: ３\nread x", "-- store: x = ３\nskip"] {
        let clean = desk.write("a.imp", program).premise(&["run", "a.imp"]);
        clean.says(0, "x ↦ 3");
        desk.write("a.imp", encoding_rs::GBK.encode(program).0);
        assert_eq!(desk.premise(&["run", "a.imp"]).exits(0), clean.out, "{program}");
    }
}
