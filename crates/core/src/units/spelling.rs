//! Other spellings and letter cases of units, taken where they leave only one meaning.

/// The usual spelling, and then the phrases that stand for it in any letter case. Points are already spaces.
const PHRASES: [(&str, &str); 7] = [
    (
        "°C",
        "degree c|degrees c|deg celsius|degree celsius|degrees celsius|grad c|grad celsius|o c|deg_c|degrees-celsius",
    ),
    ("°F", "degree f|degrees f|deg fahrenheit|degree fahrenheit|degrees fahrenheit|o f|deg_f|degrees-fahrenheit"),
    ("K", "degk"),
    ("%", "% rh|%r h|% r h|%rf|% rf|%r f|% r f|%hr|% hr|%h r|%ur|%rv|%rel|% rel|rh%|rh %|per cent"),
    ("V", "v dc|v ac|volt dc|volt ac|volts dc|volts ac"),
    ("A", "a dc|a ac|amp dc|amp ac|amps dc|amps ac"),
    ("inH2O", "in wc|in w c|in wg|in w g|iwc|iwg"),
];

/// The same for single words. `mw`, `mpa`, `ML` and the like are left out, since the case is all that tells milli from mega.
const WORDS: [(&str, &str); 38] = [
    ("°C", "oc|celsius|centigrade|gradc"),
    ("°F", "fahrenheit"),
    ("K", "kelvin|kelvins"),
    ("s", "secs|second|seconds|sek"),
    ("ms", "msec|millisecond|milliseconds"),
    ("us", "usec|microsecond|microseconds"),
    ("min", "mins|minute|minutes"),
    ("h", "hrs|hours"),
    ("d", "days"),
    ("m", "metre|metres|meter|meters"),
    ("mm", "millimetre|millimetres|millimeter|millimeters"),
    ("in", "inches"),
    ("ft", "foot|feet"),
    ("g", "gram|grams"),
    ("kg", "kgs|kilogram|kilograms|kgda|kgw"),
    ("lb", "lbda|pound|pounds"),
    ("L", "litres|liters|ltr|lt"),
    ("gal", "gallon|gallons"),
    ("W", "watt|watts"),
    ("kW", "kilowatt|kilowatts"),
    ("J", "joule|joules"),
    ("Pa", "pascal|pascals"),
    ("kPa", "kilopascal|kilopascals"),
    ("bar", "bars"),
    ("mbar", "mbar|millibar|millibars"),
    ("mmHg", "mmhg"),
    ("mmWC", "mmwc|mmwg|mmws|mmce|mmaq"),
    ("mH2O", "mws|mwc"),
    ("mK", "mk"),
    ("mol", "mol"),
    ("MBH", "mbh"),
    ("Hz", "hertz"),
    ("V", "volt|volts|vdc|vac"),
    ("mV", "millivolt|millivolts|mvolt|mvolts"),
    ("A", "amp|amps|ampere|amperes"),
    ("mA", "milliamp|milliamps"),
    ("Ohm", "ohm|ohms"),
    ("kOhm", "kohm|kohms"),
];

/// Words that are taken only in this very case.
const CASED: [(&str, &str); 5] = [("°F", "oF"), ("mm", "MM"), ("MPa", "Mpa"), ("MPa", "MPA"), ("V", "v")];

/// Letters that are taken in their other case within a compound, as in `L/H` and `w/m2k`.
const LETTERS: [(&str, &str); 8] =
    [("h", "H"), ("s", "S"), ("m", "M"), ("g", "G"), ("t", "T"), ("K", "k"), ("W", "w"), ("J", "j")];

/// What may follow a unit to say that it is per mass of dry air.
const OF_DRY_AIR: [&str; 6] = ["da", "d a", "dry air", "dry", "tl", "air"];

fn usual<'a>(list: &[(&'a str, &str)], text: &str) -> Option<&'a str> {
    let lower = text.to_lowercase();
    list.iter().find(|(_, others)| others.split('|').any(|other| other == lower)).map(|(usual, _)| *usual)
}

fn without_dry_air(text: &str) -> &str {
    let shortened = |words: &str| {
        let at = text.len().checked_sub(words.len())?;
        let unit = text.get(..at)?.strip_suffix([' ', '_', '('])?.trim_end();
        (text[at..].eq_ignore_ascii_case(words) && unit.contains('/')).then_some(unit)
    };
    OF_DRY_AIR.iter().find_map(|words| shortened(words).or_else(|| shortened(&format!("{words})")))).unwrap_or(text)
}

/// A unit in [`plain`](super::parse::plain) form with its usual spelling, and whether a lone letter had to change case.
pub(super) fn respelt(text: &str) -> (String, bool) {
    // UTF-8 that has been read as a Western code page has this letter before each sign.
    let text = text.replace("Ã‚", "").replace('Â', "").split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some(usual) = usual(&PHRASES, &text) {
        return (usual.into(), false);
    }
    let mut text = without_dry_air(&text).replace(" per ", "/");
    for (other, usual) in
        [("MMH2O", "mmH2O"), ("h2o", "H2O"), ("NM3", "Nm3"), ("nm3", "Nm3"), ("mm W", "mmW"), ("mm w", "mmW")]
    {
        text = text.replace(other, usual);
    }
    let is_compound = text.contains(|sign: char| sign == '/' || sign.is_ascii_digit());
    let (mut out, mut has_changed_case, mut rest) = (String::new(), false, text.as_str());
    while let Some(first) = rest.chars().next() {
        let is_a_word = |letter: char| letter.is_alphabetic() || letter == '°';
        let (word, after) = rest.split_at(rest.find(|next| is_a_word(next) != is_a_word(first)).unwrap_or(rest.len()));
        let exactly = |list: &[(&'static str, &str)]| list.iter().find(|own| own.1 == word).map(|own| own.0);
        let letter = exactly(&LETTERS).filter(|_| is_compound);
        has_changed_case |= letter.is_some();
        out += letter.or(exactly(&CASED)).or(usual(&WORDS, word)).unwrap_or(word);
        rest = after;
    }
    (out, has_changed_case)
}
