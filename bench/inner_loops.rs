//! The kernel's sum, the pivot of the exact simplex, and each reader: `cargo bench -p farkas-bench`.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use farkas_certificates::{Combination, Constraint, Id, Input, Lines, Step};
use farkas_check::Checker;
use farkas_problem::{Format, Int, Rational, Relation};
use farkas_solver::Budget;
use farkas_solver::inner_loops::{Delta, Simplex, Var};

/// A fixed sequence of numbers below a bound.
fn choices() -> impl FnMut(usize) -> usize {
    let mut state = 1_u64;
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}

/// Rows of five variables each, which ascend, with coefficients from 1 to 9.
fn sparse_rows(rows: usize, columns: usize) -> Vec<Vec<(usize, usize)>> {
    let (mut below, stripe) = (choices(), columns / 5);
    (0..rows).map(|_| (0..5).map(|part| (part * stripe + below(stripe), 1 + below(9))).collect()).collect()
}

/// The lines of a text, one for each row, from the row's number and its parts with a separator between them.
fn lines(
    rows: &[Vec<(usize, usize)>],
    (part, separator): (fn(usize, usize) -> String, &str),
    line: impl Fn(usize, String) -> String,
) -> String {
    let parts = |row: &[(usize, usize)]| row.iter().map(|&(x, c)| part(x, c)).collect::<Vec<String>>().join(separator);
    rows.iter().enumerate().map(|(number, row)| line(number, parts(row)) + "\n").collect()
}

fn inequalities(rows: &[Vec<(usize, usize)>]) -> String {
    lines(rows, (|x, c| format!("{c} x{x}"), " + "), |number, sum| format!("r{number}: {sum} <= 7"))
}

/// One sum of 200 rows whose multipliers share a denominator, as simplex duals do.
fn kernel_sum(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sum");
    for digits in [2, 16, 100, 600] {
        let mut problem = Format::Ineq.read(&inequalities(&sparse_rows(200, 100))).expect("a problem");
        let (mut checker, mut sum, mut parts) = (Checker::default(), Vec::new(), Vec::new());
        let denominator = Int::from(10).pow(digits) + Int::ONE;
        for (id, assertion) in (1..=200).zip(1..) {
            let input = Input { id, assertion: Some(assertion), ..Input::default() };
            checker.step(&mut problem, Step::Input(Box::new(input))).expect("an input");
            let weight =
                Rational::new(Int::from(10).pow(digits) - Int::from(assertion as i64 % 90), denominator.clone());
            let &[left, right] = problem.terms.args(problem.assertions[assertion - 1].clause[0]) else { continue };
            parts.extend([(weight.clone(), left), (-&weight, right)]);
            sum.push((weight, id));
        }
        let row = Some(Constraint::from_form(problem.terms.linear(parts), Relation::Le));
        let mut ids = 201..Id::MAX;
        let mut next = || Combination {
            id: ids.next().expect("an id"),
            row: row.clone(),
            sum: sum.clone(),
            ..Combination::default()
        };
        let mut check = |step: Combination| {
            let deletion = Step::Delete(vec![step.id]);
            checker.step(&mut problem, Step::Farkas(Box::new(step))).expect("a right sum");
            checker.step(&mut problem, deletion).expect("a live fact");
        };
        group.bench_function(BenchmarkId::new("digits", digits), |bencher| {
            bencher.iter_batched(&mut next, &mut check, BatchSize::SmallInput);
        });
    }
}

/// The pivots that take variables from zero to where every row is at least one.
fn pivots(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pivots");
    for size in [20, 100] {
        let (mut simplex, rows) = (Simplex::default(), sparse_rows(size, size));
        (0..size).for_each(|_| _ = simplex.add_variable(Box::default()));
        for row in rows {
            let slack = simplex.add_variable(row.iter().map(|&(x, c)| (x as Var, Int::from(c as i64))).collect());
            for (upper, limit) in [(false, 1), (true, 2)] {
                simplex.assert(slack, upper, &Delta::from(Rational::from(limit)), 0).expect("room between the bounds");
            }
        }
        let solve = |mut simplex: Simplex| simplex.check(&Budget::default()).expect("no time limit");
        group.bench_function(BenchmarkId::new("rows", size), |bencher| {
            bencher.iter_batched(|| simplex.clone(), solve, BatchSize::SmallInput);
        });
    }
}

fn readers(criterion: &mut Criterion) {
    const SIZE: usize = 5000;
    let rows = sparse_rows(SIZE, SIZE);
    let each = |line: fn(usize) -> String| (0..SIZE).map(|number| line(number) + "\n").collect::<String>();
    let smtlib = lines(&rows, (|x, c| format!("(* {c} x{x})"), " "), |_, sum| format!("(assert (<= (+ {sum}) 7))"));
    let columns =
        lines(&rows, (|x, c| format!(" ? r{x} {c}"), "\n"), |x, entries| entries.replace('?', &format!("x{x}")));
    let clauses = lines(&rows, (|x, c| format!("{}{}", ["", "-"][c % 2], x + 1), " "), |_, clause| clause + " 0");
    let vipr = lines(&rows, (|x, c| format!("{x} {c}"), " "), |number, sum| format!("r{number} L 7 5 {sum}"));
    let texts = [
        (Format::Ineq, inequalities(&rows)),
        (Format::SmtLib, each(|x| format!("(declare-const x{x} Real)")) + &smtlib + "(check-sat)"),
        (Format::Lp, format!("Minimize\n x0\nSubject To\n{}End\n", inequalities(&rows))),
        (Format::Mps, format!("NAME\nROWS\n N cost\n{}COLUMNS\n{columns}ENDATA\n", each(|row| format!(" L r{row}")))),
        (Format::Dimacs, format!("p cnf {SIZE} {SIZE}\n{clauses}")),
        (
            Format::Vipr,
            format!("VER 1.0 VAR {SIZE} {} INT 0 OBJ min 0 CON {SIZE} 0 {vipr} RTP", each(|x| format!("x{x}"))),
        ),
    ];
    let mut group = criterion.benchmark_group("read");
    for (format, text) in texts {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(format!("{format:?}"), |bencher| bencher.iter(|| format.read(&text).expect("a problem")));
    }
    let step = |id: usize, sum: String| format!(r#"{{"farkas":{{"id":{id},"clause":[1,-2],"sum":[{sum}]}}}}"#);
    let certificate = "{\"farkas\":1}\n".to_owned() + &lines(&rows, (|x, c| format!(r#"["{c}/7",{x}]"#), ","), step);
    let steps = || {
        let (_, mut lines) = Lines::open(certificate.as_bytes()).expect("a header");
        std::iter::from_fn(|| lines.step().expect("a step")).count()
    };
    group.throughput(Throughput::Bytes(certificate.len() as u64));
    group.bench_function("certificate", |bencher| bencher.iter(steps));
}

criterion_group!(benches, kernel_sum, pivots, readers);
criterion_main!(benches);
