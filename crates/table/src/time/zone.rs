//! The zone after a time: an offset from UTC, or a name.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// Minutes ahead of UTC.
    Offset(i32),
    /// A name that several zones share, or that hxlab does not know, padded with spaces.
    Named([u8; 5]),
}

/// Names that have one meaning, by their minutes ahead of UTC. They follow the IANA time zone database.
#[rustfmt::skip]
const NAMES: [(i32, &str); 19] = [
    (0, "Z UTC GMT WET"), (60, "CET MEZ WEST WAT"), (120, "CEST MESZ EET SAST CAT"), (180, "EEST MSK EAT"),
    (480, "AWST HKT SGT"), (540, "JST KST"), (570, "ACST"), (600, "AEST"), (630, "ACDT"), (660, "AEDT"), (720, "NZST"),
    (780, "NZDT"), (-240, "EDT"), (-300, "EST CDT"), (-360, "MDT"), (-420, "MST PDT"), (-480, "PST AKDT"),
    (-540, "AKST"), (-600, "HST"),
];

fn offset(sign: char, text: &str) -> Option<Zone> {
    let (hours, minutes) = text
        .split_once(':')
        .or_else(|| text.split_at_checked(text.len().checked_sub(2).filter(|at| *at > 0)?))
        .unwrap_or((text, "0"));
    let number = |digits: &str, most: i32| {
        let is_plain = digits.len() <= 2 && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse::<i32>().ok().filter(|number| is_plain && *number <= most)
    };
    Some(Zone::Offset((number(hours, 14)? * 60 + number(minutes, 59)?) * if sign == '-' { -1 } else { 1 }))
}

impl Zone {
    /// The clock without its zone, and that zone. `None` if what follows a sign is no offset.
    pub(super) fn split(text: &str) -> Option<(&str, Option<Self>)> {
        if text.bytes().all(|byte| byte.is_ascii_digit() || b":.,".contains(&byte)) {
            return Some((text, None));
        }
        if let Some((at, sign)) = text.char_indices().find(|(_, sign)| ['+', '-'].contains(sign)) {
            // An offset may be followed by the name of its zone, which adds nothing.
            let (digits, name) = text[at + 1..].split_once([' ', '[']).unwrap_or((&text[at + 1..], ""));
            let clock = text[..at].trim_end_matches([' ', '(']).trim_end_matches("UTC").trim_end_matches("GMT");
            let zone = offset(sign, digits.trim_end_matches(')'))
                .filter(|_| !name.contains(|sign: char| sign.is_numeric()))?;
            return Some((clock.trim_end_matches([' ', '(']), Some(zone)));
        }
        let clock = text.trim_end_matches(|letter: char| letter.is_ascii_uppercase());
        let name = &text[clock.len()..];
        Some(match NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == name)) {
            Some((minutes, _)) => (clock, Some(Self::Offset(*minutes))),
            None if (3..=5).contains(&name.len()) && clock.ends_with(' ') => {
                (clock, Some(Self::Named(format!("{name:5}").as_bytes().try_into().ok()?)))
            }
            None => (text, None),
        })
    }

    /// The zone that a heading names, as `Time (UTC)` and `Date Time, GMT+01:00` do.
    pub(super) fn of_heading(heading: &str) -> Option<Self> {
        let heading = heading.replace(" +", "+").replace(" -0", "-0");
        let is_named = |word: &&str| word.len() > 2 && word.starts_with(|first: char| first.is_ascii_uppercase());
        let words = heading
            .split([' ', ',', '(', ')', '[', ']', '_'])
            .map(|word| if word == "utc" { "UTC" } else { word })
            .filter(is_named);
        words.filter_map(Self::split).find_map(|(rest, zone)| zone.filter(|_| rest.is_empty()))
    }

    /// The minutes ahead of UTC that it has in a log whose zone changes. CST then goes with CDT, and BST with GMT.
    pub(super) fn among_others(self) -> Option<i32> {
        match self {
            Self::Offset(minutes) => Some(minutes),
            Self::Named(name) => [(b"CST  ", -360), (b"BST  ", 60)].iter().find(|own| *own.0 == name).map(|own| own.1),
        }
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Offset(minutes) => out.write_str(&super::text::of_offset(*minutes)),
            Self::Named(name) => write!(out, " {}", String::from_utf8_lossy(name).trim_end()),
        }
    }
}
