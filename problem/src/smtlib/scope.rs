//! The names that a script has declared, and its sorts.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::outside::{self, Scheme};
use super::{Kind, Sexp};
use crate::{ReadError, Sort, Symbol, Term, Terms, excerpt};

#[derive(Clone)]
pub enum Meaning {
    Declared(Symbol),
    /// Given by `:named`.
    Named(Term),
    Defined(Box<Definition>),
    /// A constructor, a selector, a recursive function, or what is declared with a sort of another theory.
    Outside(Box<Scheme>),
}

#[derive(Clone)]
pub struct Definition {
    pub(super) parameters: Vec<Term>,
    pub(super) body: Term,
    /// As it is declared. The body may be an integer where this is `Real`.
    pub sort: Sort,
    /// The nodes of the body that hold a parameter, each after its arguments.
    pub(super) dependent: Vec<Term>,
}

/// A sort with this many parameters, spelled with `\0N\0` for parameter N.
pub(super) type Template = (usize, String);

/// Later names come later, so `pop` cuts off the end.
#[derive(Default)]
pub(super) struct Scope {
    pub names: IndexMap<String, Meaning, FxBuildHasher>,
    pub sorts: IndexMap<String, Template, FxBuildHasher>,
    /// How many quantifiers and the like there have been, so that each gets a symbol of its own.
    pub opaque_terms: usize,
    /// Whether the parameter of a sort has been taken for `Int` from a term, which may have been written as a real.
    pub has_guessed: bool,
    /// A question declares no symbol of another theory, since a checker skips questions and must number symbols alike.
    pub is_asking: bool,
}

/// The longest spelling of a sort, and its deepest nesting. Real sorts are a word or two.
const LONGEST_SORT: usize = 10_000;
const DEEPEST_SORT: usize = 100;

pub(super) fn symbol(name: Sexp<'_>) -> Result<&str, ReadError> {
    name.symbol().ok_or_else(|| name.error(format!("expected a name, not `{}`", excerpt(name.text()))))
}

pub(super) fn list(list: Sexp<'_>) -> Result<impl Iterator<Item = Sexp<'_>> + Clone, ReadError> {
    if list.kind() == Kind::List { Ok(list.members()) } else { Err(list.error("expected a list in parentheses")) }
}

/// The message for a name that means nothing here.
pub(super) fn unknown(at: Sexp, kind: &str) -> ReadError {
    at.error(format!("the {kind} `{}` is not declared", excerpt(at.text())))
}

/// The parameters of a sort, each with its number.
pub(super) fn places(parameters: Option<Sexp<'_>>) -> Result<FxHashMap<&str, usize>, ReadError> {
    let mut places = FxHashMap::default();
    for name in parameters.map(list).transpose()?.into_iter().flatten() {
        if places.insert(symbol(name)?, places.len()).is_some() {
            return Err(name.error("a parameter is named twice"));
        }
    }
    Ok(places)
}

/// The spelling of a template, with each hole filled. Nothing if one stays open.
pub(super) fn fill<'a>(template: &'a str, hole: impl Fn(usize) -> Option<&'a str>) -> Option<String> {
    let pieces = template.split('\0').enumerate();
    pieces.map(|(place, piece)| if place % 2 == 0 { Some(piece) } else { hole(piece.parse().ok()?) }).collect()
}

pub(super) fn sort_named(spelled: &str, terms: &mut Terms) -> Result<Sort, String> {
    match spelled {
        "Bool" => Ok(Sort::Bool),
        "Int" => Ok(Sort::Int),
        "Real" => Ok(Sort::Real),
        other if other.len() <= LONGEST_SORT => Ok(terms.declare_sort(other)),
        _ => Err("this sort is too large".into()),
    }
}

impl Scope {
    pub fn bind(&mut self, name: Sexp, meaning: Meaning) -> Result<(), ReadError> {
        const RESERVED: [&str; 10] = ["true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite"];
        let text = symbol(name)?;
        if RESERVED.contains(&text) || self.names.contains_key(text) {
            return Err(name.error(format!("`{}` is declared already", excerpt(text))));
        }
        self.names.insert(text.to_owned(), meaning);
        Ok(())
    }

    pub fn bind_sort(&mut self, name: Sexp, template: Template) -> Result<(), ReadError> {
        let text = symbol(name)?;
        if ["Bool", "Int", "Real"].contains(&text) || self.sorts.contains_key(text) {
            return Err(name.error(format!("the sort `{}` is declared already", excerpt(text))));
        }
        self.sorts.insert(text.to_owned(), template);
        Ok(())
    }

    pub fn declare_sort(&mut self, name: Sexp, arity: usize, is_datatype: bool) -> Result<(), ReadError> {
        if arity > DEEPEST_SORT {
            return Err(name.error(format!("a sort may have at most {DEEPEST_SORT} parameters")));
        }
        let parameters: String = (0..arity).map(|index| format!(" \0{index}\0")).collect();
        let own = super::quoted(symbol(name)?);
        let (open, close) = [("", ""), ("(", ")"), ("[", "]")][if is_datatype { 2 } else { arity.min(1) }];
        self.bind_sort(name, (arity, format!("{open}{own}{parameters}{close}")))
    }

    pub fn sort(&self, sort: Sexp, terms: &mut Terms) -> Result<Sort, ReadError> {
        sort_named(&self.spell(sort, &FxHashMap::default(), 0)?, terms).map_err(|cause| sort.error(cause))
    }

    /// A sort with every `define-sort` expanded.
    pub fn spell(&self, sort: Sexp, parameters: &FxHashMap<&str, usize>, depth: usize) -> Result<String, ReadError> {
        let head = sort.members().next().unwrap_or(sort);
        if let (Some("_"), Some(name)) = (head.word(), sort.members().nth(1)) {
            let indexed = outside::template(name.text()).filter(|template| template.0 == 0);
            return indexed.map(|template| template.1).ok_or_else(|| unknown(sort, "sort"));
        }
        let name = head.symbol().ok_or_else(|| unknown(head, "sort"))?;
        let (arity, template) = match (parameters.get(name), self.sorts.get(name)) {
            (Some(index), _) => (0, format!("\0{index}\0")),
            (None, Some(template)) => template.clone(),
            (None, None) if ["Bool", "Int", "Real"].contains(&name) => (0, name.to_owned()),
            (None, None) => outside::template(name).ok_or_else(|| unknown(head, "sort"))?,
        };
        if depth > DEEPEST_SORT || sort.members().skip(1).count() != arity {
            return Err(sort.error(format!(
                "the sort `{}` takes {arity} parameters, nested at most {DEEPEST_SORT} deep",
                excerpt(name)
            )));
        }
        let args =
            sort.members().skip(1).map(|arg| self.spell(arg, parameters, depth + 1)).collect::<Result<Vec<_>, _>>()?;
        let filled = fill(&template, |hole| args.get(hole).map(String::as_str)).filter(|_| arity > 0);
        let spelled = filled.unwrap_or(template);
        if spelled.len() <= LONGEST_SORT { Ok(spelled) } else { Err(sort.error("this sort is too large")) }
    }
}
