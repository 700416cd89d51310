//! Lets a formula hold a column's name as it stands, spaces and signs included.

use crate::tokens::is_in_name;

/// `source` with backticks around each of these spellings that is not a plain word. Each comes with the name it stands for.
#[doc(hidden)]
pub fn with_names_quoted(source: &str, spellings: &[(String, &str)]) -> String {
    let is_awkward = |text: &str| {
        let is_a_word = text.chars().all(is_in_name) && !text.starts_with(|first: char| first.is_ascii_digit());
        !is_a_word && text.contains(char::is_alphabetic) && !text.contains('`')
    };
    let (mut out, mut rest) = (String::new(), source);
    while let Some(first) = rest.chars().next() {
        let is_here = |(text, _): &&(String, &str)| {
            let after = rest.strip_prefix(text.as_str());
            after.is_some_and(|after| !(after.starts_with(is_in_name) && text.ends_with(is_in_name)))
                && is_awkward(text)
        };
        let length = match spellings.iter().filter(is_here).max_by_key(|(text, _)| text.len()) {
            Some((text, name)) => {
                out += &format!("`{name}`");
                rest = &rest[text.len()..];
                continue;
            }
            None if "`\"'".contains(first) => rest[1..].find(first).map_or(rest.len(), |end| end + 2),
            None if is_in_name(first) => rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len()),
            None => first.len_utf8(),
        };
        out += &rest[..length];
        rest = &rest[length..];
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_whole_names_outside_quotes_get_backticks() {
        let spellings =
            [("Water flow", "Water flow"), ("Water flow 2", "Water flow 2"), ("T [°C]", "T"), ("1st", "1st")];
        let spellings = spellings.map(|(text, name)| (text.to_owned(), name));
        for (source, expected) in [
            ("Water flow 2 / Water flow", "`Water flow 2` / `Water flow`"),
            ("T [°C] > 1st", "`T` > `1st`"),
            ("x == 'Water flow' or `Water flow` > 21st", "x == 'Water flow' or `Water flow` > 21st"),
            ("Water flows", "Water flows"),
        ] {
            assert_eq!(super::with_names_quoted(source, &spellings), expected);
        }
    }
}
