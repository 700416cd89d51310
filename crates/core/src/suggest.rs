//! Suggestions for misspelt names.

/// A name without the differences that people do not mean: case, and spaces or hyphens for underscores.
pub fn folded(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '-'], "_")
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = folded(name);
    let length = name.chars().count();
    // Edit distance is quadratic, and nobody mistypes a name this long.
    if length > 100 {
        return None;
    }
    let allowed = match length {
        0..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    candidates
        .into_iter()
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&name, &folded(candidate)), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// The sentence that follows an unknown name: the nearest candidate, or else the choices.
pub fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 40;
    let mut candidates: Vec<&str> = candidates.into_iter().collect();
    candidates.dedup();
    match nearest(name, candidates.iter().copied()) {
        Some(candidate) => format!("Did you mean `{candidate}`?"),
        None if candidates.is_empty() => "There are none to choose from.".into(),
        None if candidates.len() > LISTED => {
            format!("Choose from: {}, and {} more.", candidates[..LISTED].join(", "), candidates.len() - LISTED)
        }
        None => format!("Choose from: {}.", candidates.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_close() {
        let names = ["air_flow", "air_in", "w"];
        assert_eq!(nearest("air_folw", names), Some("air_flow"));
        assert_eq!(nearest("Air In", names), Some("air_in"));
        assert_eq!(nearest("a", names), None);
        assert_eq!(did_you_mean("speed", names), "Choose from: air_flow, air_in, w.");
    }
}
