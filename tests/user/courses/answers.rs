//! Answers as students write them.

use crate::desk::{Desk, Output};

const SUM: [&str; 6] = ["--rules", "arith", "--store", "x=4", "-e", "(x + 2) * 3"];
const SMALL: [&str; 4] = ["--store", "x=4", "-e", "y := x + 1"];

fn check(task: &[&str], answer: &str, flags: &[&str]) -> Output {
    let arguments = [&["check"], task, &["answer.txt"], flags].concat();
    Desk::new().write("answer.txt", answer.replace('⏎', "\n")).premise(&arguments)
}

#[track_caller]
fn is_correct(task: &[&str], answer: &str, flags: &[&str]) {
    let output = check(task, answer, flags);
    assert_eq!(output.code, Some(0), "{answer}\n{}{}", output.out, output.err);
}

#[test]
fn a_rule_is_read_wherever_it_stands_and_is_then_checked() {
    let forms = [
        "-> C   R",
        "-> C R",
        "--R--> C",
        "-R-> C",
        "-[R]-> C",
        "->[R] C",
        "-> (R) C",
        "→_R C",
        "→_{R} C",
        "-> C (by R)",
        "-> C -- R",
        "-> C [R]",
        "-> C (R)",
        "-> C\tR",
        "--R-->⏎  C",
        "-> C by R -- as before",
    ];
    for form in forms {
        let answer = |last| {
            let steps = [("(4 + 2) * 3", "VAR"), ("6 * 3", "ADD"), ("18", last)];
            let rows = steps.map(|(term, rule)| form.replace('C', term).replace('R', rule));
            format!("(x + 2) * 3⏎{}", rows.join("⏎"))
        };
        is_correct(&SUM, &answer("MUL"), &["--strict"]);
        check(&SUM, &answer("ADD"), &[]).says(1, "wrong rule");
    }
    is_correct(
        &SUM,
        "-> (4+2)*3   LMUL, LADD, VAR⏎--LMUL/ADD--> 6*3⏎-> 18 (by MUL)",
        &["--strict"],
    );
    is_correct(&SUM, "(x+2)*3 --VAR--> (4+2)*3 -> 6*3 --MUL--> 18", &[]);
    is_correct(&["-e", "x := 3"], "<x := 3, {}>⏎-> {x->3} [ASSGN]", &["--strict"]);
    is_correct(
        &["--rules", "stlc", "-e", "1 + 2 + 3"],
        "1 + 2 + 3⏎--ADD--> 3 + 3⏎-> 6   ADD",
        &["--strict"],
    );
    is_correct(&["--rules", "ccs", "-e", "a.0"], "a.0⏎--a--> 0", &[]);
    check(&SUM, "(x + 2) * 3⏎--LOOKUP--> (4 + 2) * 3", &[])
        .says(1, "no small-step rule called LOOKUP");
}

#[test]
fn a_line_that_is_not_understood_is_unreadable() {
    for line in
        ["-> (4 + 2) * 3   LOOKUP", "-> (4 + 2) * 3 as x is four", "-> (4 + 2) * 3 [look it up]"]
    {
        check(&SUM, &format!("(x + 2) * 3⏎{line}⏎->* 18"), &[]).refuses("answer.txt:2");
    }
    check(&["--rules", "beta", "-e", "(λp. p) u"], "(λp. p) u⏎-> u   obviously", &[])
        .refuses("no part of");
}

#[test]
fn what_students_leave_out_or_add_is_read() {
    for answer in [
        "Name: A. Student⏎Student ID: 1234⏎Exercise 3⏎⏎(x + 2) * 3⏎->* 18",
        "(x + 2) * 3⏎-> ...⏎-> 18",
        "(x + 2) * 3 -> (4 + 2) * 3 -> ... -> 18",
        "(x + 2) * 3⏎⋮⏎6 * 3⏎18",
        "-> (4 + 2) * 3⏎-> 6 * 3⏎-> 18",
        "1 -> (4 + 2) * 3⏎2 -> 6 * 3⏎3 -> 18",
        "(4 + 2) * 3⏎6 * 3⏎18.",
        "(x + 2) * 3⏎-> { VAR }⏎(4 + 2) * 3⏎-> 6 * 3 by LMUL + ADD⏎-> 18",
    ] {
        is_correct(&SUM, answer, &[]);
    }
    check(&SUM, "Name: A. Student⏎(x + 2) * 3⏎-> ...⏎-> 19", &[]).says(1, "line 4");
    check(&SUM, "Answer: 22⏎(x + 2) * 3⏎->* 18", &[]).exits(2);
    let capture = ["--rules", "beta", "-e", "(λx. λy. x y) y"];
    is_correct(&capture, "(λx. λy. x y) y⏎=α (λx. λz. x z) y⏎→_β λz. y z", &[]);
    check(&capture, "(λx. λy. x y) y⏎=α (λx. λz. x y) y⏎→_β λz. y y", &[]).says(1, "line 2");
    let short = "1 ⇓ 1    2 ⇓ 2⏎   ---- ADD (3 = 1 + 2)⏎1+2 ⇓ 3          3 ⇓ 3⏎\
                 \x20    --------- MUL⏎(1+2)*3 ⇓ 9";
    is_correct(&["-e", "(1+2)*3"], short, &[]);
    check(&["-e", "(1+2)*3"], &short.replace("3 = 1", "4 = 1"), &[]).says(1, "side condition");
    check(&SUM, "(x + 2) * 3⏎-> ...", &[]).says(1, "stopped early");
    check(&SUM, "(x + 3) * 3⏎->* 21", &[]).says(1, "another program");
    let endless = "w⏎-> if true then (skip; w) else skip⏎-> skip; w⏎-> w⏎-> ...⏎diverges";
    is_correct(&["-e", "while true do skip"], endless, &[]);
    is_correct(
        &["-e", "var k := 1; write k; k++"],
        "-> <write k; k += 1, {k -> 1}>⏎->* {k -> 2; printed 1}",
        &[],
    );
}

const DRAWN: [&str; 3] = [
    "
     4 = s(x)
    ----------- VAR   ----------- INT
    <x, s> => 4       <1, s> => 1      5 = 4 + 1
    -------------------------------------------- ADD
                 <x + 1, s> => 5
    ------------------------------------ ASSGN
         <y := x + 1, s> => s[y -> 5]",
    "
    (VAR) -----------  (INT) -----------
          <x, s> => 4        <1, s> => 1
    (ADD) ------------------------
          <x + 1, s>  =>  5
    (ASSGN) ------------
    <y := x + 1, s> => s1
    where s1 = {x -> 4, y -> 5}",
    "
    <x, s> => 4  VAR     <1, s> => 1  INT
    _____________________________________[ADD]
    <x + 1, s> => 5
    ___________________________
    <y := x + 1, s> => s[y -> 5]   ASSGN",
];

const TYPESET: [&str; 5] = [
    r"\newcommand{\ev}[2]{\langle #1, \sigma \rangle \Downarrow #2} % mine
    \begin{prooftree}
    \AxiomC{} \RightLabel{\scriptsize(Var)} \UnaryInfC{$\ev{x}{4}$}
    \AxiomC{} \LeftLabel{Int} \UnaryInfC{$\ev{1}{1}$}
    \RightLabel{\textsc{Add}}
    \BinaryInfC{$\ev{x + 1}{5}$}
    \RightLabel{Assgn} \UnaryInfC{$\ev{y := x + 1}{\sigma[y \mapsto 5]}$}
    \end{prooftree}",
    r"\begin{prooftree}
    \hypo{\sigma(x) = 4} \infer1[VAR]{\langle x, \sigma \rangle \Downarrow 4}
    \infer0[INT]{\langle 1, \sigma \rangle \Downarrow 1}


    \infer2[ADD]{\langle x + 1, \sigma \rangle \Downarrow 5}
    \infer{1}[ASSGN]{\langle y \coloneqq x + 1, \sigma \rangle \Downarrow
      \{x \mapsto 4, y \mapsto 5\}}
    \end{prooftree}",
    r"\def\c#1{\langle #1, \sigma_0 \rangle}
    \[ \inferrule*[Right=Assgn]{
      \inferrule*[left=Add]{
        \inferrule*[right=Var]{ }{\c{x} \Downarrow 4} \\
        \inferrule[Int]{ }{\c{1} \Downarrow 1}
      }{\c{x + 1} \Downarrow 5}
    }{\c{y := x + 1} \Downarrow \sigma_0[y \mapsto 5]} \]",
    r"\def\c#1{\langle #1, \sigma \rangle}
    $$\infer[\mathrm{ASSGN}]{\c{y := x + 1} \Downarrow \sigma[y \mapsto 5]}{



      \infer[ADD]{\c{x + 1} \Downarrow 5}{
        \infer[VAR]{\c{x} \Downarrow 4}{} & \infer[INT]{\c{1} \Downarrow 1}{}}}$$",
    r"\def\c#1{\langle #1, \sigma \rangle}
    \[ \frac{ \dfrac{
        \frac{}{\c{x} \Downarrow 4}\,(\text{var}) \quad
        \overline{\c{1} \Downarrow 1}\,(\text{int})
      }
      {\c{x + 1} \Downarrow 5}\,(\text{add})
    }{\c{y := x + 1} \Downarrow \sigma[y \mapsto 5]}\,(\text{assgn}). \]",
];

#[test]
fn a_tree_may_be_drawn_or_typeset_and_a_slip_in_it_is_at_its_own_line() {
    for tree in DRAWN.into_iter().chain(TYPESET) {
        is_correct(&SMALL, tree, &["--strict"]);
        let is_sum = |line: &str| line.contains("x + 1") && !line.contains("y ");
        let at = tree.lines().position(is_sum).unwrap();
        let slip = |(index, line): (usize, &str)| {
            if index == at { line.replace('5', "6") } else { line.into() }
        };
        let wrong = Vec::from_iter(tree.lines().enumerate().map(slip)).join("\n");
        check(&SMALL, &wrong, &[]).says(1, &format!("wrong at line {}: wrong arithmetic", at + 1));
    }
}

#[test]
fn a_trace_may_be_typeset() {
    let trace = r"\begin{align*}
      \langle \mathit{y} := x + 1, \sigma \rangle
        &\to \langle y := 4 + 1, \sigma \rangle && \text{(by \textsc{Var})} \\
        &\xrightarrow{\text{ADD}} \langle y := 5, \sigma \rangle \\[2pt]
        &\rightarrow \sigma[y \mapsto 5] \tag{ASSGN}
    \end{align*}";
    is_correct(&SMALL, trace, &["--strict"]);
    check(&SMALL, &trace.replace(":= 5", ":= 6"), &[]).says(1, "line 4");
    is_correct(
        &["--rules", "beta", "-e", "(λx. λy. x) u v"],
        r"$(\lambda x.\lambda y.x)\,u\,v \to_\beta (\lambda y.u)\,v \to^* u$.",
        &[],
    );
}

#[test]
fn latex_that_cannot_be_read_says_why() {
    for (answer, message) in [
        (r"$\conf{x}{\sigma} \to 4$", r"the macro `\conf` is not known"),
        (r"\AxiomC{$\langle x, \sigma", "never closed"),
        (r"\AxiomC{} \BinaryInfC{$x \to 4$}", "takes 2 premises"),
        (r"\AxiomC{$a$} \AxiomC{$b$} \UnaryInfC{$x \to 4$}", "no inference has this"),
        (r"\newcommand{\a}{\a\a} \a \to 4", "past the limit"),
        (r"\newcommand{\a}{{\a}} \a \to 4", "past the limit"),
        ("----- ADD⏎⏎<x, s> => 4", "nothing stands under this bar"),
    ] {
        check(&SMALL, answer, &[]).refuses(message);
    }
}

#[test]
fn strict_wants_every_step_and_name_and_a_table_says_what_each_answer_skipped() {
    let desk = Desk::new();
    desk.write("a.txt", "(x + 2) * 3\n->* 18")
        .write("b.txt", "(x + 2) * 3\n-> (4 + 2) * 3 by VAR\n-> 6 * 3\n->* 18");
    let all = |flags: &[&'static str]| [&["check"], &SUM[..], &["a.txt", "b.txt"], flags].concat();
    desk.premise(&all(&[])).says(0, "skips steps on line 2").says(0, "names no rule on lines 3, 4");
    desk.premise(&all(&["--strict"]))
        .says(1, "line 2: steps are skipped")
        .says(1, "line 3: no rule is named");
    let answers = &desk.json(&all(&[]))["answers"];
    assert_eq!(
        [answers[0]["skipped"].to_string(), answers[1]["unnamed"].to_string()],
        ["[2]", "[3,4]"]
    );
    let tree = "ADD <s, x + 1> => <s, 5>⏎  VAR <s, x> => <s, 4>⏎  <s, 1> => <s, 1>";
    check(&["--rules", "arith", "--store", "x=4", "-e", "x + 1"], tree, &["--strict"])
        .says(1, "line 3: no rule");
    let typed = "T-ADD |- 1 + 2 : int⏎  T-INT |- 1 : int⏎  |- 2 : int";
    check(&["--rules", "stlc", "-e", "1 + 2"], typed, &["--strict"]).says(1, "line 3: no rule");
}

#[test]
fn a_side_condition_is_not_taken_for_an_argument_of_the_line_before() {
    for opener in ["", "since", "because", "as", "when", "Provided"] {
        let tree = format!("ADD 1 + 2 -> 3⏎  {opener} 3 = 1 + 2");
        check(&["--rules", "cbv", "-e", "1 + 2"], &tree, &[]).says(0, "correct");
    }
}

#[test]
fn the_four_classic_mistakes_have_their_names() {
    let brackets = "dropped brackets";
    let early = "substituted before it is a value";
    for (rules, program, step, name) in [
        ("aexp-left", "(1 + 2) * (3 + 4)", "-> 3 * 3 + 4", brackets),
        ("imp", "skip; while true do (skip; skip)", "-> <while true do skip; skip, {}>", brackets),
        ("beta", "(λx. f x) (g u)", "-> f g u", brackets),
        ("stlc", "(1 + 1 < 2) < 3", "-> 2 < 2 < 3", brackets),
        ("cbv", "(fun x -> x * x) (1 + 2)", "-> (1 + 2) * (1 + 2)", early),
        ("cbv", "1 + let x = 1 + 2 in x", "-> 1 + (1 + 2)", early),
        ("stlc", "(λx:int. x + x) (1 + 2)", "-> (1 + 2) + (1 + 2)", early),
        ("beta", "(λx. λy. x y) y", "-> λy. y y", "a variable is captured"),
        ("imp", "x := 3", "-> <skip, {x -> 3}>", "ends in skip"),
        ("imp", "x := 1 + 2", "->* <skip, {x -> 3}>", "ends in skip"),
        ("imp", "x := 3; y := 1", "-> <skip; y := 1, {x -> 3}>", "ends in skip"),
    ] {
        check(&["--rules", rules, "-e", program], &format!("{program}⏎{step}"), &[])
            .says(1, "line 2")
            .says(1, name);
    }
    let other =
        check(&["--rules", "imp-cornell", "-e", "x := 3"], "x := 3⏎-> <{x -> 4}, skip>", &[]);
    other.says(1, "the store is not updated");
}
