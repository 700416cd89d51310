//! Splits a formula into tokens.

use hxlab_core::units::{Unit, parse_number};

use crate::{Result, refuse};

/// This also bounds the depth of a formula's tree, and so of every recursion over it.
const MOST_TOKENS: usize = 400;

const SIGNS: [&str; 19] =
    ["**", "<=", ">=", "==", "!=", "<>", "+", "-", "−", "*", "/", "^", "(", ")", ",", "<", ">", "=", "~"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64, Unit),
    Text(&'a str),
    Word(&'a str),
    /// A name in backticks, which is always a column.
    Quoted(&'a str),
    Sign(&'static str),
}

/// Each token with the byte range that it covers.
pub(crate) fn split(source: &str) -> Result<Vec<(Token<'_>, usize, usize)>> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        if tokens.len() == MOST_TOKENS {
            refuse!("the formula has more than {MOST_TOKENS} parts. Split it into several");
        }
        let (token, after) = match first {
            '0'..='9' | '.' => number(rest)?,
            '`' | '"' | '\'' => {
                let Some((inner, after)) = rest[1..].split_once(first) else { refuse!("a {first} is never closed") };
                (if first == '`' { Token::Quoted(inner) } else { Token::Text(inner) }, after)
            }
            _ if is_in_name(first) => {
                // A point joins a step's name to one of its results.
                let goes_on =
                    |at: usize| rest[at..].strip_prefix('.').is_some_and(|next| next.starts_with(char::is_alphabetic));
                let end = rest.char_indices().find(|(at, letter)| !is_in_name(*letter) && !goes_on(*at));
                let (word, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
                (Token::Word(word), after)
            }
            _ => {
                let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) else {
                    refuse!("`{first}` has no meaning here. Put a column's name in backticks if it holds such signs");
                };
                let plain = match sign {
                    "**" => "^",
                    "−" => "-",
                    "<>" => "!=",
                    other => other,
                };
                (Token::Sign(plain), &rest[sign.len()..])
            }
        };
        tokens.push((token, source.len() - rest.len(), source.len() - after.len()));
        rest = after.trim_start();
    }
    Ok(tokens)
}

pub(crate) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn number(text: &str) -> Result<(Token<'_>, &str)> {
    let digits = |text: &str| text.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let mut length = digits(text);
    if let Some(exponent) = text[length..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits(unsigned) > 0 {
            length = text.len() - unsigned.len() + digits(unsigned);
        }
    }
    let (written, after) = text.split_at(length);
    let Some(value) = parse_number(written) else { refuse!("`{written}` is not a number") };
    if after.starts_with(|letter| is_in_name(letter) || letter == '°') {
        refuse!(
            "`{written}` runs into a name. Write a product as {written}*x, and a unit in brackets, as in {written}[mm]"
        );
    }
    let (unit, after) = match after.trim_start() {
        percent if percent.starts_with('%') => percent.split_at(1),
        bracket if bracket.starts_with('[') => {
            let Some(parts) = bracket[1..].split_once(']') else { refuse!("a [ is never closed") };
            parts
        }
        _ => ("", after),
    };
    Ok((Token::Number(value, Unit::new(unit)), after))
}
