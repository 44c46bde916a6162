//! LaTeX source as the plain text that it prints. A command that is not listed here is refused.

use super::token::prefix;

/// Each command after the character that it stands for.
const SYMBOLS: &str = r"≤le ≤leq ≤leqslant ≥ge ≥geq ≥geqslant ≠ne ≠neq <lt >gt ·cdot ·times ∧land ∧wedge ∨lor ∨vee ¬lnot
    ¬neg →to →rightarrow →Rightarrow →implies ↔leftrightarrow ↔Leftrightarrow ↔iff ∈in ∀forall ∞infty …dots …ldots
    …cdots {{ }} ;] αalpha βbeta λlambda μmu";
const BLANKS: &str = "quad qquad , ; : ! [ ( ) left right displaystyle nonumber notag";
/// These print their argument.
const FONTS: &str = "text textrm textbf textit mbox mathrm mathbb mathbf mathit boldsymbol operatorname";
/// The arguments of these are not mathematics.
const LAYOUT: &str = r"begin end label tag hspace \";
const UNCLOSED: &str = "a `{` is never closed";

/// In a file that is `aligned`, `&` parts columns and `%` starts a comment.
pub(super) fn plain(line: &str, aligned: bool) -> Result<String, String> {
    let line = line.replace(r"\left\{", " ").replace(r"\right.", " ").replace("@{}", "");
    let (mut out, mut closers, mut rest) = (String::new(), Vec::new(), &line[..]);
    while let Some(first) = rest.chars().next().filter(|&c| c != '#' && !(aligned && c == '%')) {
        rest = &rest[first.len_utf8()..];
        match first {
            '\\' => rest = command(rest, &mut out, &mut closers)?,
            '_' | '^' if rest.starts_with('{') => {
                let (inside, after) = rest[1..].split_once('}').ok_or(UNCLOSED)?;
                let inside = inside.replace(' ', "").replace(',', "_").replace(r"\geq", "≥").replace(r"\ge", "≥");
                let is_plain = |c: char| c.is_ascii_digit() || (first == '_' && (c == '_' || c.is_alphabetic()));
                if !inside.chars().all(is_plain) && !["+", "n", "≥0"].contains(&&inside[..]) {
                    return Err("an index is made of letters and digits, and an exponent is a whole number".into());
                }
                (out, rest) = (out + &format!("{first}{inside}"), after);
            }
            '}' if closers.pop_if(|closer| *closer == ")/(").is_some() => {
                rest = rest.trim_start().strip_prefix('{').ok_or(r"write a fraction as `\frac{1}{2}`")?;
                out += ")/(";
            }
            '}' => out += closers.pop().unwrap_or("}"),
            '$' | '&' | '~' if first == '$' || aligned => out.push(' '),
            _ => out.push(first),
        }
        // A name ends with its braces.
        if line[..line.len() - rest.len()].ends_with('}') && rest.starts_with(char::is_alphanumeric) {
            out.push(' ');
        }
    }
    if closers.is_empty() { Ok(out) } else { Err(UNCLOSED.into()) }
}

/// Prints the command at the start of the text, notes what its closing braces print, and returns the rest.
fn command<'a>(text: &'a str, out: &mut String, closers: &mut Vec<&str>) -> Result<&'a str, String> {
    let length = prefix(text, |c| c.is_ascii_alphabetic()).len().max(text.chars().next().map_or(0, char::len_utf8));
    let (name, mut rest) = text.split_at(length);
    let is_in = |list: &str| list.split(' ').any(|own| own == name);
    let symbol = SYMBOLS.split_whitespace().find(|entry| entry.chars().skip(1).eq(name.chars()));
    match (name, rest.strip_prefix('{')) {
        _ if symbol.is_some() => out.extend(symbol.and_then(|entry| entry.chars().next())),
        _ if is_in(BLANKS) || name.trim().is_empty() => out.push(' '),
        ("max" | "min", _) => {
            let below = rest
                .strip_prefix("_{")
                .map(|own| own.trim_start_matches(|c: char| c.is_alphanumeric() || "_, ".contains(c)));
            rest = below.and_then(|own| own.strip_prefix('}')).unwrap_or(rest);
            *out += &format!(" {name}{}", if rest.starts_with('_') { "" } else { " " });
        }
        // After a digit it could be a mixed number.
        ("frac" | "dfrac" | "tfrac", Some(inside)) if !out.trim_end().ends_with(char::is_numeric) => {
            closers.extend(["))", ")/("]);
            *out += "((";
            rest = inside;
        }
        (_, Some(inside)) if is_in(FONTS) => {
            out.extend(out.ends_with(char::is_alphanumeric).then_some(' '));
            closers.push("");
            rest = inside;
        }
        // The rows of a matrix are no constraints.
        _ if is_in(LAYOUT) && !prefix(rest, |c| c != '}').ends_with("matrix") => {
            out.push(if name == r"\" { ';' } else { ' ' });
            while rest.starts_with(['{', '[']) {
                rest = rest.split_once(['}', ']']).ok_or(UNCLOSED)?.1;
            }
        }
        _ => return Err(format!(r"`\{}` cannot be read here; write it as plain text", crate::excerpt(name))),
    }
    Ok(rest)
}
