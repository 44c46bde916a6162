//! The names of a file: declaring them, and refusing those that could mean something else.

use rustc_hash::FxHashMap;

use super::statement::{Statement, is_declaration};
use super::token::{CONNECTIVES, Token, names};
use crate::{Problem, ReadError, Sort, excerpt};

/// A formula, and a position in it.
type Place<'a> = (&'a [Token], usize);
/// Each name with its places, in the order of the first ones.
type Uses<'a> = indexmap::IndexMap<&'a str, Vec<Place<'a>>, rustc_hash::FxBuildHasher>;

fn uses(statements: &[Statement]) -> Uses<'_> {
    let mut uses = Uses::default();
    for formula in statements.iter().flat_map(|statement| &statement.formulas) {
        let named = formula.iter().enumerate().filter(|(_, token)| token.is_name());
        named.for_each(|(place, token)| uses.entry(token.text()).or_default().push((formula, place)));
    }
    uses
}

pub(super) fn declare(statements: &[Statement], problem: &mut Problem) -> Result<(), ReadError> {
    for (name, places) in uses(statements) {
        let token = &places[0].0[places[0].1];
        let is_typed = |types: &[&str]| places.iter().any(|own| is_declaration(own.0) && own.0[1].is_any(types));
        let sort = match (is_typed(&["ℤ", "ℕ", "𝔹"]), is_typed(&["ℝ"])) {
            (true, true) => return Err(token.error("this name is declared both `int` and `real`")),
            (true, _) => Sort::Int,
            _ if places.iter().all(stands_alone) && places.iter().any(is_connected) => Sort::Bool,
            _ => Sort::Real,
        };
        problem.terms.variable(name, sort);
        let is_idle = places.iter().all(|own| is_declaration(own.0));
        problem.notes.extend(is_idle.then(|| token.note(&format!("`{name}` is declared, and never used"))));
    }
    Ok(())
}

/// The tokens on the two sides of a name, past any parentheses.
fn neighbours<'a>(&(formula, place): &Place<'a>) -> impl Iterator<Item = &'a Token> {
    let is_plain = |token: &&Token| !token.is_any(&["(", ")"]);
    formula[..place].iter().rfind(is_plain).into_iter().chain(formula[place + 1..].iter().find(is_plain))
}

fn stands_alone(place: &Place) -> bool {
    neighbours(place).all(|token| token.is_any(CONNECTIVES)) && !place.0[place.1].spells(&["true", "false"])
}

/// A word on a line of its own could be a heading, and the last of `x >= 0 and whole` a remark.
fn is_connected(own @ &(formula, place): &Place) -> bool {
    let is_remark =
        || place + 1 == formula.len() && formula[place].is_word() && formula.iter().any(Token::is_comparison);
    neighbours(own).any(|token| !token.is("and") || !is_remark())
}

/// Refuses the names and numbers that could mean something else. Declaring a name settles that it is a variable.
pub(super) fn refuse_doubts(statements: &[Statement], literal: bool) -> Result<Vec<String>, ReadError> {
    let (uses, mut notes, mut twins) = (uses(statements), Vec::new(), FxHashMap::default());
    let has_e = uses.keys().any(|name| ["e", "E"].contains(&name.trim_end_matches(|c: char| c.is_ascii_digit())));
    let numbers = || statements.iter().flat_map(|own| own.formulas.iter().flatten()).filter(|own| own.is_number());
    let is_grouped = |own: &Token| matches!(own.text().as_bytes(), [b'1'..=b'9', .., b'.', _, _, b'0']);
    let is_titled = |own: &&Statement| own.title.as_deref().is_some_and(|title| uses.contains_key(title));
    let decimals = || numbers().filter(|own| own.text().contains('.'));
    if let Some(objective) = statements.iter().filter(|own| own.maximize.is_some()).find(is_titled) {
        return Err(objective.first.error("a variable names the objective too; give the equation a line of its own"));
    } else if let Some(number) = numbers().find(|own| has_e && own.text().contains(['e', 'E'])) {
        return Err(number.error("this could be a power of ten or a multiple of a variable; use `*`"));
    } else if let Some(number) = decimals().next().filter(|_| !literal && decimals().all(is_grouped)) {
        return Err(number.error("this point could separate thousands; write 1.5 or 1500"));
    }
    let is_declared = |name: &str| uses[name].iter().any(|own| is_declaration(own.0));
    for (&name, places) in &uses {
        let token = &places[0].0[places[0].1];
        // Cyrillic has letters that look like x and y.
        let twin = twins.insert(name.to_lowercase().replace('х', "x").replace('у', "y").replacen('_', "", 1), name);
        let meets = |twin: &str| places.iter().any(|own| names(own.0).any(|other| other == twin));
        if let Some(twin) = twin.filter(|twin| !(literal || meets(twin) || (is_declared(twin) && is_declared(name)))) {
            let [name, twin] = [name, twin].map(excerpt);
            return Err(
                token.error(format!("`{name}` and `{twin}` could be one variable; spell them alike, or declare both"))
            );
        } else if is_declared(name) {
            continue;
        }
        if let Some(doubt) = doubt(token, &uses, literal) {
            return Err(token.error(format!("`{0}` could be {doubt}, or declare `real {0}`", excerpt(name))));
        }
        let is_pair = name.len() == 2 && name.bytes().all(|byte| byte.is_ascii_lowercase());
        let note = || token.note(&format!("`{name}` is read as one variable, and not as a product"));
        notes.extend((is_pair && name.split("").any(|letter| uses.contains_key(letter))).then(note));
    }
    Ok(notes)
}

/// What else an undeclared name could be, and how to say that.
fn doubt(token: &Token, uses: &Uses, literal: bool) -> Option<String> {
    const LONGEST_PRODUCT: usize = 64;
    const WORDS: &[&str] = &["inf", "infinity", "int", "integer", "integers", "real", "free", "binary", "in"];
    let (name, joined) = (token.text(), token.text().replacen('_', "", 1));
    let is_twin = joined != name && joined.ends_with(|c: char| c.is_ascii_digit()) && uses.contains_key(&joined[..]);
    let is_unit = |&(formula, place): &Place| {
        let (own, Some(last)) = (&formula[place], formula[..place].last()) else { return false };
        let is_last = place + 1 == formula.len() || (place + 3 == formula.len() && formula[place + 1].is("^"));
        let sign = || formula[..place].iter().rfind(|token| token.is_name() || token.is_comparison());
        let is_amount =
            |sign: &Token| !sign.is_name() && (own.is_word() || (!sign.is("=") && "ghklmKLM".contains(name)));
        let is_remark = own.is_word() && own.spaced && (last.is_number() || last.is_name());
        is_last && (is_remark || (last.is_number() && sign().is_some_and(is_amount)))
    };
    let is_sign = |formula: &[Token]| matches!(formula, [_, _, .., ge, zero] if ge.is(">=") && zero.spells(&["0"]));
    let is_in_list = |own: &Place| is_sign(own.0) && names(own.0).count() + 2 == own.0.len();
    // A square that is copied from a PDF file loses its height.
    let base =
        name.strip_suffix('2').filter(|base| uses.contains_key(base) && !uses.contains_key(&*format!("{base}1")));
    // For each place at which a product of variables can end, where its last factor starts.
    let mut ends = vec![(0, 0)];
    for end in (1..=name.len()).filter(|&end| name.len() <= LONGEST_PRODUCT && name.is_char_boundary(end)) {
        let is_factor = |&start: &usize| end - start < name.len() && uses.contains_key(&name[start..end]);
        ends.extend(ends.iter().map(|known| known.0).find(is_factor).map(|start| (end, start)));
    }
    let factors = ends.last().filter(|last| last.0 == name.len()).map(|last| name.split_at(last.1));
    Some(match factors {
        _ if token.spells(WORDS) => "a word for a type or for infinity; leave it out".into(),
        _ if is_twin => format!("one variable with `{}`; spell them alike", excerpt(&joined)),
        Some((head, tail)) => format!("one variable or a product; write `{head}*{tail}`"),
        _ if literal => return None,
        _ if base.is_some_and(|base| base.len() == 1) => "a square; write `^2`".into(),
        _ if uses[name].iter().all(is_unit) => "a unit or a remark; leave it out".into(),
        _ if name.ends_with('1') && uses[name].iter().any(is_in_list) => "in a list; write a comma".into(),
        _ => return None,
    })
}
