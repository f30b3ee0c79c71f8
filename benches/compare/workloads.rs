//! Each workload, as premise and its peer run it.

use crate::desk::{Desk, project};
use crate::measure::{Cost, measure, number_before};

pub struct Workload {
    pub name: &'static str,
    /// The usual size, and the one that takes about ten times the work.
    pub sizes: [usize; 2],
    pub premise: fn(&Desk, usize) -> Cost,
    pub peer_name: &'static str,
    pub peer: fn(&Desk, usize) -> Cost,
}

pub const SUM: &str = include_str!("../peers/sum.imp");

const LARGE: &str = "1000000000000000000000000";

/// One has a literal, and one a metavariable twice.
const IDLE_RULES: &str =
    "small-step\n--- ONE\n<a * 1, σ> -> <a, σ>\n\n--- SAME\n<a / a, σ> -> <1, σ>";

pub const ALL: [Workload; 14] = [
    Workload {
        name: "Sum loop",
        sizes: [200_000, 2_000_000],
        premise: |desk, n| run(desk, SUM, &format!("--store n={n}")),
        peer_name: "Maude",
        peer: maude_sum,
    },
    Workload {
        name: "Sum loop, copy of `imp`",
        sizes: [200_000, 2_000_000],
        premise: |desk, n| {
            desk.shell("premise rules imp --source | sed s/ADD/PLUS/g > mine.rules").exits(0);
            run(desk, SUM, &format!("--store n={n} --rules mine.rules"))
        },
        peer_name: "Maude",
        peer: maude_sum,
    },
    Workload {
        name: "Sum loop, rules that never fire",
        sizes: [2_000_000, 20_000_000],
        premise: |desk, n| run_with(desk, SUM, n, IDLE_RULES),
        peer_name: "`imp`",
        peer: |desk, n| run_with(desk, SUM, n, ""),
    },
    Workload {
        name: "Sum loop, with `print` and rules that never fire",
        sizes: [20_000, 200_000],
        premise: |desk, n| run_with(desk, &printing_sum(), n, IDLE_RULES),
        peer_name: "`imp`",
        peer: |desk, n| run_with(desk, &printing_sum(), n, ""),
    },
    Workload {
        name: "Loop through the last of 30 constructors",
        sizes: [20_000, 200_000],
        premise: |desk, n| through_constructor(desk, n, 0..30),
        peer_name: "only it",
        peer: |desk, n| through_constructor(desk, n, 29..30),
    },
    Workload {
        name: "Sum loop, 25-digit integer",
        sizes: [20_000, 200_000],
        premise: |desk, n| {
            run(desk, &SUM.replace("s := 0", &format!("s := {LARGE}")), &format!("--store n={n}"))
        },
        peer_name: "Maude",
        peer: |desk, n| {
            maude(desk, &format!("red in PROGRAMS : run(< sumFrom({LARGE}), 'n |-> {n} >, 0) ."))
        },
    },
    Workload {
        name: "Sum loop, with `print`",
        sizes: [20_000, 200_000],
        premise: |desk, n| run(desk, &printing_sum(), &format!("--store n={n}")),
        peer_name: "Maude",
        peer: |desk, n| {
            maude(
                desk,
                &format!("red in PRINTING : run(< printingSum, ('n |-> {n}) & printed(0) >, 0) ."),
            )
        },
    },
    Workload {
        name: "Nested loops, 50 variables",
        sizes: [50, 500],
        premise: |desk, n| {
            let each = |command: fn(usize) -> String| (0..50).map(command).collect::<String>();
            let (clear, bump) =
                (each(|v| format!("v{v} := 0; ")), each(|v| format!("v{v} := v{v} + j; ")));
            let inner = format!("j := 1; while j <= 100 do ({bump} j := j + 1)");
            run(desk, &format!("({clear} i := 1); while i <= {n} do ({inner}; i := i + 1)"), "")
        },
        peer_name: "Maude",
        peer: |desk, n| maude(desk, &format!("red in PROGRAMS : run(< nested({n}), none >, 0) .")),
    },
    Workload {
        name: "Chain of `+`",
        sizes: [1_000, 10_000],
        premise: |desk, n| run(desk, &format!("x := 0{}", " + 1".repeat(n)), ""),
        peer_name: "Maude",
        peer: |desk, n| {
            maude(desk, &format!("red in PROGRAMS : run(< set('x, chain({n})), none >, 0) ."))
        },
    },
    Workload {
        name: "Commands in sequence",
        sizes: [10_000, 100_000],
        premise: |desk, n| run(desk, &"x := x + 1;\n".repeat(n), "--store x=0"),
        peer_name: "Maude",
        peer: |desk, n| {
            maude(desk, &format!("red in PROGRAMS : run(< sequence({n}), 'x |-> 0 >, 0) ."))
        },
    },
    Workload {
        name: "Fixed-point combinator",
        sizes: [20_000, 200_000],
        premise: |desk, n| {
            let half = "(fun x -> f (fun v -> x x v))";
            let count = "(fun g -> fun n -> if n <= 0 then 0 else g (n + -1))";
            run(desk, &format!("(fun f -> {half} {half}) {count} {n}"), "--rules cbv")
        },
        peer_name: "Maude",
        peer: |desk, n| maude(desk, &format!("red in CBV : run(app(count, {n}), 0) .")),
    },
    Workload {
        name: "Graph of products",
        sizes: [13, 16],
        premise: |desk, n| {
            desk.write("a.aexp", vec!["2 * 3"; n].join(" + "));
            let cost = measure(desk, "premise graph a.aexp -o out.txt");
            Cost { work: number_before(&desk.read("out.txt"), " terms"), ..cost }
        },
        peer_name: "Maude",
        peer: |desk, n| {
            let search = format!("search in AEXP : products({n}) =>! E:Exp .");
            maude_session(desk, &search).counting("  rewrites")
        },
    },
    Workload {
        name: "`derive` of the sum",
        sizes: [10_000, 100_000],
        premise: |desk, n| {
            let cost = to_file(desk, &format!("derive --store n={n}"));
            let bars = desk.shell("grep -o '─ [A-Z]' out.txt | wc -l").out;
            Cost { work: bars.trim().parse().unwrap(), ..cost }
        },
        peer_name: "Redex",
        peer: |desk, n| redex(desk, "big-step.rkt", n / 100).counting(" nodes"),
    },
    Workload {
        name: "`trace --trees` of the sum",
        sizes: [8_000, 80_000],
        premise: |desk, n| {
            let cost = to_file(desk, &format!("trace --trees --max-steps 0 --store n={n}"));
            Cost { output: desk.shell("tail -n 1 out.txt").out, ..cost }.counting(" steps")
        },
        peer_name: "Redex",
        peer: |desk, n| redex(desk, "imp.rkt", n / 8).counting(" steps"),
    },
];

fn run(desk: &Desk, program: &str, flags: &str) -> Cost {
    desk.write("a.imp", program);
    measure(desk, &format!("premise run a.imp --max-steps 0 {flags}")).counting(" steps")
}

fn printing_sum() -> String {
    SUM.replace("i := i + 1", "print s; i := i + 1")
}

/// Under `imp` with these lines added.
fn run_with(desk: &Desk, program: &str, n: usize, lines: &str) -> Cost {
    desk.write("more.rules", format!("extends imp\n{lines}"));
    run(desk, program, &format!("--store n={n} --rules more.rules"))
}

/// The loop prints, so that each of its steps looks its rule up.
fn through_constructor(desk: &Desk, n: usize, numbers: std::ops::Range<usize>) -> Cost {
    let forms: String = numbers.clone().map(|k| format!(" | f{k}(a)")).collect();
    let rules = |k| {
        format!(
            "<a, σ> -> <a', σ>\n--- ARG{k}\n<f{k}(a), σ> -> <f{k}(a'), σ>\n\n\
             --- F{k}\n<f{k}(n), σ> -> <n, σ>\n\n"
        )
    };
    let rules: String = numbers.map(rules).collect();
    let program = printing_sum().replace("s + i", "f29(s) + f29(i)");
    run_with(desk, &program, n, &format!("syntax\na ::= ...{forms}\nsmall-step\n{rules}"))
}

fn to_file(desk: &Desk, command: &str) -> Cost {
    measure(desk.write("a.imp", SUM), &format!("premise {command} a.imp -o out.txt"))
}

fn peer_file(name: &str) -> String {
    format!("'{}'", project("benches/peers").join(name).display())
}

fn maude_session(desk: &Desk, command: &str) -> Cost {
    desk.write("command.maude", format!("set show command off .\n{command}\nquit\n"));
    let files = ["imp.maude", "workloads.maude"].map(peer_file).join(" ");
    let line = format!("ulimit -s hard; exec maude -no-banner -no-wrap {files} command.maude");
    measure(desk, &format!("bash -c \"{line}\""))
}

/// The result is `done(store, steps)`.
fn maude(desk: &Desk, command: &str) -> Cost {
    maude_session(desk, command).counting(")\n")
}

fn maude_sum(desk: &Desk, n: usize) -> Cost {
    maude(desk, &format!("red in FUNCTION : run(< sum, 'n |-> {n} >, 0) ."))
}

/// By Racket's own clock, which leaves out starting up and compiling the rules.
fn redex(desk: &Desk, file: &str, n: usize) -> Cost {
    let cost = measure(desk, &format!("racket {} {n}", peer_file(file)));
    Cost { seconds: number_before(&cost.output, " gc time") as f64 / 1e3, ..cost }
}
