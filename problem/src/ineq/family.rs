//! Names that stand for a whole family of variables: `x_j`, the vector `x`, `x1, ..., x4`, and `all variables`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use super::statement::{Statement, trimmed};
use super::token::{Kind, Token, names};
use crate::{Limit, ReadError, excerpt};

/// The stem and the index of `x_12`, `x12`, `xj` or `xA`.
fn split(name: &str) -> (&str, String) {
    let second = name.chars().next().map_or(0, char::len_utf8);
    let is_index = name[second..].chars().all(|c| "ijk".contains(c) || c.is_uppercase());
    let marked = name[second..].find(|c: char| c.is_ascii_digit() || "_ᵢⱼₖ".contains(c));
    let (stem, index) = name.split_at(marked.map_or(if is_index { second } else { name.len() }, |at| second + at));
    (stem, index.trim_start_matches('_').replace('ᵢ', "i").replace('ⱼ', "j").replace('ₖ', "k"))
}

/// Whether an index has one of the letters that usually run, and no other.
fn runs(index: &str) -> bool {
    index.len() <= 5 && index.contains(['i', 'j', 'k']) && index.chars().all(|c| "ijk_0123456789".contains(c))
}

/// The variables that a name could stand for, if any. A vector has two or more; `y_j` without any is a doubt.
fn members<'a>(name: &str, all: &BTreeSet<&'a str>) -> Option<Vec<&'a str>> {
    let (stem, own) = split(name);
    let is_numbered = |index: &str| index.replace('_', "").parse::<u64>().is_ok();
    let is_named = |index: &str| runs(&own) && !runs(index) && index.starts_with(char::is_alphabetic);
    let is_member = |(same, index): (&str, String)| same == stem && (is_numbered(&index) || is_named(&index));
    let may_run = runs(&own) || (own.len() <= 1 && own.chars().all(char::is_lowercase));
    let family = all
        .range::<str, _>((Bound::Included(stem), Bound::Unbounded))
        .take_while(|other| may_run && other.starts_with(stem));
    let mut found: Vec<&str> = family.filter(|other| is_member(split(other))).copied().collect();
    let is_everything = ["all", "variables"].contains(&&name.to_lowercase()[..]);
    found.extend(all.iter().take_while(|_| is_everything).filter(|&&other| other != name));
    found.sort_by_key(|member| member.len());
    (found.len() > usize::from(own.is_empty()) || (runs(&own) && name.contains('_'))).then_some(found)
}

/// A sentence without the range of its indices, and the words of that. `x1, ..., x4` is `x_j` with `j 1 ... 4`.
pub(super) fn part(sentence: &[Token]) -> (Vec<Token>, Vec<String>) {
    const FILLERS: &[&str] = &[",", "1,5", ";", ".", "and", "(", ")", "{", "}", "=", "∈", "in"];
    let words = |tokens: &[Token]| Vec::from_iter(tokens.iter().filter(|own| !own.spells(FILLERS)).cloned());
    let letters: String = names(sentence).map(|name| split(name).1).filter(|index| runs(index)).take(9).collect();
    let is_letter = |token: &Token| token.is_name() && token.text().len() == 1 && letters.contains(token.text());
    let body = match sentence.iter().position(|own| own.is("for") || is_letter(own)).map(|end| &sentence[..end]) {
        Some([body @ .., low, mark]) if low.is_number() && mark.is("<=") => body,
        body => body.unwrap_or(sentence),
    };
    let range: Vec<String> = words(&sentence[body.len()..]).iter().map(|own| own.text().to_owned()).collect();
    let (body, stem) = (trimmed(body, &[",", "(", "."]), names(body).next().map_or("", |name| split(name).0));
    let list = body.iter().take_while(|own| own.is_any(&[",", "..."]) || split(own.text()).0 == stem).count();
    if !range.is_empty() || !body[..list].iter().any(|own| own.is("...")) {
        return (body.to_vec(), range);
    }
    let index = |own: Token| if own.is_name() { split(own.text()).1 } else { own.text().into() };
    let range = ["j".into()].into_iter().chain(words(&body[..list]).into_iter().map(index));
    ([&[body[0].with(Kind::Name(format!("{stem}_j")))], &body[list..]].concat(), range.collect())
}

/// Whether a value is among `1 2 4`, `1 ... n`, `1 2 ... 4` or `1 <= <= 4`. None if that is no such list.
fn holds(values: &[String], value: u64) -> Option<bool> {
    let (last, before) = values.split_last()?;
    let listed: Vec<u64> = before.iter().map_while(|word| word.parse().ok()).collect();
    let last =
        if ["n", "m"].contains(&&last[..]) && listed.len() < before.len() { u64::MAX } else { last.parse().ok()? };
    match &before[listed.len()..].concat()[..] {
        "" => Some(listed.contains(&value) || value == last),
        "..." | "<=<=" if listed.is_sorted_by(|a, b| b.wrapping_sub(*a) == 1) => {
            Some((*listed.first()?..=last).contains(&value))
        }
        _ => None,
    }
}

/// Whether a range holds an index, whose parts these letters name. None if it does not tell.
fn allows(range: &[String], letters: &str, index: &str) -> Option<bool> {
    let is_letter = |word: &String| word.len() == 1 && "ijk".contains(word);
    if range.first().is_none_or(|first| first == "for" && range[1..].iter().all(is_letter)) {
        return Some(true);
    }
    let range: Vec<String> = range.iter().filter(|word| *word != "for").cloned().collect();
    let mut lists: Vec<Vec<String>> = range.split(is_letter).map(Vec::from).collect();
    let (before, named) = (lists.remove(0), range.into_iter().filter(is_letter).collect::<String>());
    lists.first_mut().filter(|_| named == letters)?.splice(..0, before);
    let values = index.split_terminator(if letters.len() == 1 || index.contains('_') { "_" } else { "" });
    let values: Vec<u64> = values.flat_map(str::parse).collect();
    let mut pairs = (lists.len() == values.len()).then(|| lists.iter().zip(values))?;
    pairs.try_fold(true, |all, (list, value)| Some(holds(list, value)? && all))
}

/// Writes each bound or type of a family once for each member, with a note.
pub(super) fn expand(statements: &mut [Statement], notes: &mut Vec<String>) -> Result<(), ReadError> {
    let formulas = || statements.iter().flat_map(|own| own.formulas.iter().map(move |formula| (own, formula)));
    let owned: BTreeSet<String> = formulas().flat_map(|own| names(own.1)).map(str::to_owned).collect();
    let all: BTreeSet<&str> = owned.iter().map(String::as_str).collect();
    let mut generic = BTreeMap::from_iter(all.iter().filter_map(|name| Some((*name, members(name, &all)?))));
    let doubt = |place: &Token, name| place.error(format!("it is not clear which variables `{name}` is; list them"));
    let (mut free, mut size) = (BTreeSet::<&str>::new(), 0);
    // A name that does more than carry a bound is an ordinary variable, unless it looks too much like a family.
    for (statement, formula) in formulas() {
        let is_bound = statement.maximize.is_none() && !formula.iter().any(|token| token.is_any(&["^", "+"]));
        let is_bound = is_bound && names(formula).count() == 1;
        for name in names(formula).filter(|name| !is_bound || split(name).1.contains(char::is_numeric)) {
            let is_numbered = |members: Vec<&str>| members.iter().any(|own| own.ends_with(char::is_numeric));
            if generic.remove(name).is_some_and(is_numbered) && runs(&split(name).1) {
                return Err(doubt(&formula[0], excerpt(name)));
            }
        }
        free.extend(formula.last().filter(|kind| kind.is("free")).and_then(|_| all.get(formula[0].text())));
    }
    for Statement { formulas, range, first, .. } in statements {
        let unclear = || first.error("expected a name such as `x_j`, and last a range such as `j = 1, ..., 4`");
        let is_generic = |name: &str| generic.contains_key(name);
        (range.is_empty() || formulas.iter().flat_map(|own| names(own)).any(is_generic))
            .then_some(())
            .ok_or_else(unclear)?;
        for formula in std::mem::take(formulas) {
            let Some((name, members)) = names(&formula).find_map(|name| generic.get_key_value(name)) else {
                formulas.push(formula);
                continue;
            };
            let (letters, mut listed) = (split(name).1.replace('_', ""), Vec::new());
            for member in members {
                listed.extend(allows(range, &letters, &split(member).1).ok_or_else(unclear)?.then_some(*member));
            }
            let has_letter = letters.split("").any(|letter| all.contains(letter));
            if has_letter || listed.is_empty() || listed.iter().any(|member| free.contains(member)) {
                return Err(doubt(&formula[0], excerpt(name)));
            }
            size += (listed.len() * formula.len()) as u64;
            Limit::Terms.admit(size).map_err(|cause| first.error(cause))?;
            let copy =
                |own: &Token, name: &str| if own.is_name() { own.with(Kind::Name(name.into())) } else { own.clone() };
            formulas.extend(listed.iter().map(|member| formula.iter().map(|own| copy(own, member)).collect()));
            notes.push(first.note(&format!("`{name}` stands for each of {}", listed.join(", "))));
        }
    }
    Ok(())
}
