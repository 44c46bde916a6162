//! What is outside our theories is read as uninterpreted, with symbols that no model may give a value. `spec/set-aside.md`
//! has the argument. A sort of another theory is spelled in square brackets, which no declared sort starts with.

use rustc_hash::FxHashMap;

use super::scope::{Meaning, Scope, Template, fill, list, places, sort_named, symbol, unknown};
use super::term::Builder;
use super::{Kind, Sexp};
use crate::{Op, ReadError, Signature, Sort, Term};

/// For each theory, lines of names and then their parameters and result. `A` and `B` are the parameters of `Array` and
/// `Seq`, `_` is any sort, and `...` repeats the last parameter. Widths and precisions are ignored.
const THEORIES: [(&str, &str); 5] = [
    ("arrays", "select: Array A B \n store: Array A B Array \n const: B Array"),
    (
        "bit-vectors",
        "#b #x: BitVec \n bv2nat bv2int ubv_to_int sbv_to_int: BitVec Int \n int2bv nat2bv int_to_bv: Int BitVec
        bvnot bvneg bvredor bvredand extract repeat zero_extend sign_extend rotate_left rotate_right: BitVec BitVec
        concat bvand bvor bvxor bvnand bvnor bvxnor bvcomp bvadd bvsub bvmul: BitVec ... BitVec
        bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr: BitVec BitVec BitVec
        bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo bvsaddo bvumulo bvsmulo: BitVec BitVec Bool",
    ),
    (
        "strings",
        "\" char: String \n seq.empty: Seq \n seq.unit: A Seq \n seq.nth: Seq Int A \n str.at seq.at: Seq Int Seq
        str.len seq.len: Seq Int \n str.++ seq.++: Seq ... Seq \n str.substr seq.extract: Seq Int Int Seq
        str.< str.<= str.prefixof str.suffixof str.contains seq.prefixof seq.suffixof seq.contains: Seq Seq Bool
        str.indexof seq.indexof: Seq Seq Int Int \n str.replace str.replace_all seq.replace: Seq Seq Seq Seq
        str.to_int str.to.int str.to_code: String Int \n str.from_int int.to.str str.from_code: Int String
        str.is_digit: String Bool \n str.in_re str.in.re: String RegLan Bool \n re.none re.all re.allchar: RegLan
        str.to_re str.to.re re.range: String ... RegLan \n str.replace_re str.replace_re_all: String RegLan String String
        re.++ re.union re.inter re.diff re.* re.+ re.opt re.comp re.loop re.^: RegLan ... RegLan",
    ),
    (
        "floating-point numbers",
        "RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway: RoundingMode
        roundTowardPositive roundTowardNegative roundTowardZero: RoundingMode \n +oo -oo +zero -zero NaN: Float32
        fp to_fp to_fp_unsigned: _ ... Float32 \n fp.abs fp.neg fp.rem fp.min fp.max: Float32 ... Float32
        fp.add fp.sub fp.mul fp.div fp.fma fp.sqrt fp.roundToIntegral: RoundingMode Float32 ... Float32
        fp.leq fp.lt fp.geq fp.gt fp.eq fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN: Float32 ... Bool
        fp.isNegative fp.isPositive: Float32 Bool \n fp.to_real: Float32 Real
        fp.to_ubv fp.to_sbv: RoundingMode Float32 BitVec",
    ),
    ("real functions", "real.pi: Real \n ^ **: Real Real Real \n sqrt exp sin cos tan asin acos atan: Real Real"),
];

/// A function of another theory: the spellings of its parameters and then of its result, with holes as in a [`Template`].
#[derive(Clone)]
pub struct Scheme {
    pub(super) sorts: Vec<String>,
    pub(super) theory: &'static str,
}

impl Scheme {
    fn result(&self) -> &str {
        &self.sorts[self.sorts.len() - 1]
    }
}

/// The word in the script that a term stands for, and its theory.
pub(super) type Origin<'a> = (&'a str, &'static str);

/// A sort of another theory, by its name.
pub(super) fn template(name: &str) -> Option<Template> {
    Some(match name {
        "Array" => (2, "[Array \x000\0 \x001\0]".into()),
        "Seq" => (1, "[Seq \x000\0]".into()),
        "String" => (0, "[Seq [Char]]".into()),
        "BitVec" | "RegLan" | "RoundingMode" => (0, format!("[{name}]")),
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" => (0, "[FloatingPoint]".into()),
        _ => return None,
    })
}

/// The theory of a sort, unless it is one of ours.
pub(super) fn theory_of(sort: &str) -> Option<&'static str> {
    let starts = ["Array ", "BitVec]", "Seq ", "FloatingPoint]", "RegLan]", "RoundingMode]"];
    let own = sort.strip_prefix('[')?;
    let place = starts.iter().position(|start| own.starts_with(start));
    Some(place.map_or("datatypes", |place| THEORIES[[0, 1, 2, 3, 2, 3][place]].0))
}

fn listed(name: &str, arity: usize) -> Option<Scheme> {
    let mut lines = THEORIES.iter().flat_map(|(theory, lines)| lines.lines().map(move |line| (*theory, line)));
    let (theory, line) =
        lines.find(|(_, line)| line.split(':').take(1).flat_map(str::split_whitespace).any(|own| own == name))?;
    let mut sorts: Vec<String> = Vec::new();
    for word in line.split_once(':')?.1.split_whitespace() {
        match word {
            "..." => sorts.resize(arity.max(sorts.len()), sorts.last()?.clone()),
            "A" | "B" => sorts.push(format!("\0{}\0", usize::from(word == "B"))),
            _ => sorts.push(template(word).map_or(word.to_owned(), |template| template.1)),
        }
    }
    Some(Scheme { sorts, theory })
}

/// Fills the holes of a template that are still open from a sort, as far as the two agree.
fn learn<'a>(template: &str, mut sort: &'a str, holes: &mut FxHashMap<usize, &'a str>) -> Option<()> {
    let mut pieces = template.split('\0');
    loop {
        sort = sort.strip_prefix(pieces.next()?)?;
        let (mut depth, mut barred) = (0, false);
        let is_end = |c: char| {
            barred ^= c == '|';
            depth += i32::from(!barred) * (i32::from("([".contains(c)) - i32::from(")]".contains(c)));
            depth < 0 || (depth == 0 && c == ' ' && !barred)
        };
        let (own, rest) = sort.split_at(sort.find(is_end).unwrap_or(sort.len()));
        holes.entry(pieces.next()?.parse().ok()?).or_insert(own);
        sort = rest;
    }
}

impl Builder<'_, '_> {
    /// Applies a name that the script has not declared: a function or a literal of another theory, or a datatype's tester.
    pub(super) fn apply_listed(&mut self, head: Sexp, args: &[Term]) -> Result<Term, ReadError> {
        let mut indexed = head.members().skip(1);
        let name = indexed.next().unwrap_or(head).text();
        let digits = name.strip_prefix("bv").filter(|_| head.kind() == Kind::List);
        let own =
            if digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit())) { "#b" } else { name };
        let key = ["#b", "#x", "\""].into_iter().find(|start| name.starts_with(start)).unwrap_or(own);
        let tested = if name == "is" { indexed.next().and_then(Sexp::symbol) } else { name.strip_prefix("is-") };
        let scheme = match tested.and_then(|constructor| self.scope.names.get(constructor)) {
            Some(Meaning::Outside(made)) => Some(Scheme { sorts: vec![made.result().into(), "Bool".into()], ..**made }),
            _ => listed(key, args.len()),
        };
        let scheme = scheme.ok_or_else(|| unknown(head, if args.is_empty() { "name" } else { "function" }))?;
        self.apply_outside(&format!("{}|theory", head.text()), &scheme, args).map_err(|cause| head.within(cause))
    }

    /// The holes are filled from the sort given by `as`, then from the arguments; the graph checks that all of them fit.
    pub(super) fn apply_outside(&mut self, name: &str, scheme: &Scheme, args: &[Term]) -> Result<Term, String> {
        self.refuse_questions(scheme.theory)?;
        let spelled = |sort| self.terms.sort_name(sort).to_owned();
        let (wanted, given) = (self.wanted.map(spelled), args.iter().map(|&arg| spelled(self.terms.sort(arg))));
        let (given, mut holes, last) = (given.collect::<Vec<String>>(), FxHashMap::default(), scheme.sorts.len() - 1);
        let pairs = wanted.iter().map(|sort| (&scheme.sorts[last], sort)).chain(scheme.sorts.iter().zip(&given));
        let (bare, nested): (Vec<_>, Vec<_>) = pairs.partition(|(template, _)| template.starts_with('\0'));
        let mut name = name.to_owned();
        for (template, sort) in nested.into_iter().chain(bare) {
            let known = holes.len();
            learn(template, sort, &mut holes);
            if sort == "Int" && holes.len() > known {
                (self.scope.has_guessed, name) = (true, self.scope.fresh(&name));
            }
        }
        let mut sorts = Vec::new();
        for (place, template) in scheme.sorts.iter().enumerate() {
            let own = given.get(place).filter(|_| template == "_").unwrap_or(template);
            let sort = fill(own, |hole| holes.get(&hole).copied());
            sorts.push(sort_named(&sort.ok_or("the arguments do not fit, or (as NAME SORT) is needed")?, self.terms)?);
        }
        let result = if scheme.sorts[last].starts_with('\0') { self.scope.widened(sorts[last]) } else { sorts[last] };
        let signature = Signature { parameters: sorts[..last].to_vec(), result };
        let symbol = self.terms.declare_outside(&name, signature, scheme.theory);
        self.terms.limited(Op::Apply(symbol), args)
    }

    /// A term of which nothing is known, but that it depends on the parameters of the definition that it stands in.
    pub(super) fn opaque(&mut self, (word, theory): Origin, result: Sort) -> Result<Term, String> {
        self.refuse_questions(theory)?;
        let parameters = self.parameters.iter().map(|&parameter| self.terms.sort(parameter)).collect();
        let symbol = self.terms.declare_outside(&self.scope.fresh(word), Signature { parameters, result }, theory);
        self.terms.limited(Op::Apply(symbol), &self.parameters)
    }

    fn refuse_questions(&self, theory: &str) -> Result<(), String> {
        if self.scope.is_asking { Err(format!("{theory} have no values")) } else { Ok(()) }
    }

    /// The variables of a pattern of `match`, each with its sort.
    pub(super) fn pattern<'a>(&mut self, pattern: Sexp<'a>, sort: Sort) -> Result<Vec<(&'a str, Sort)>, ReadError> {
        let (head, variables) = (pattern.members().next().unwrap_or(pattern), pattern.members().skip(1));
        let (whole, mut holes) = (self.terms.sort_name(sort).to_owned(), FxHashMap::default());
        let made = match self.scope.names.get(symbol(head)?) {
            Some(Meaning::Outside(made)) if made.sorts.len() == variables.clone().count() + 1 => made,
            _ => return Ok(vec![(symbol(pattern)?, sort)]),
        };
        learn(made.result(), &whole, &mut holes);
        let field = |(name, template): (Sexp<'a>, &String)| {
            let sort =
                fill(template, |hole| holes.get(&hole).copied()).ok_or_else(|| head.within("the sort does not fit"))?;
            Ok((symbol(name)?, sort_named(&sort, self.terms).map_err(|cause| head.within(cause))?))
        };
        variables.zip(&made.sorts).map(field).collect()
    }
}

/// Its name, its parameters and its constructors.
pub(super) type Datatype<'a> = (Sexp<'a>, Option<Sexp<'a>>, Vec<Sexp<'a>>);

impl Scope {
    /// `2.0` has the sort Int here. Once such a term has filled a hole, what comes out of a hole may be any real.
    pub fn widened(&self, sort: Sort) -> Sort {
        if sort == Sort::Int && self.has_guessed { Sort::Real } else { sort }
    }

    fn fresh(&mut self, name: &str) -> String {
        self.opaque_terms += 1;
        format!("{name}|term {}", self.opaque_terms)
    }

    /// They may refer to one another.
    pub fn declare_datatypes(&mut self, types: &[Datatype]) -> Result<(), ReadError> {
        for &(name, parameters, _) in types {
            self.declare_sort(name, parameters.map_or(0, |list| list.members().count()), true)?;
        }
        for (name, parameters, constructors) in types {
            let (places, own) = (places(*parameters)?, self.sorts[symbol(*name)?].1.clone());
            let meaning = |sorts| Meaning::Outside(Box::new(Scheme { sorts, theory: "datatypes" }));
            for &constructor in constructors {
                let mut sorts = Vec::new();
                for field in constructor.members().skip(1) {
                    let [selector, sort] = field.exactly().ok_or_else(|| field.error("expected (NAME SORT)"))?;
                    sorts.push(self.spell(sort, &places, 0)?);
                    self.bind(selector, meaning(vec![own.clone(), sorts[sorts.len() - 1].clone()]))?;
                }
                sorts.push(own.clone());
                self.bind(constructor.members().next().unwrap_or(constructor), meaning(sorts))?;
            }
        }
        Ok(())
    }
}

/// A datatype as SMT-LIB 2.6 declares it.
pub(super) fn datatype<'a>(name: Sexp<'a>, body: Sexp<'a>) -> Result<Datatype<'a>, ReadError> {
    Ok(match body.exactly() {
        Some([mark, parameters, body]) if mark.word() == Some("par") => (name, Some(parameters), list(body)?.collect()),
        _ => (name, None, list(body)?.collect()),
    })
}
