//! The quick way to read the stamps that long logs have.

use super::{Day, Stamp, Time, Zone, calendar};

/// Takes up to `most` digits from the front, and gives their number and their count.
#[inline(always)]
fn take_number(rest: &mut &[u8], most: usize) -> Option<(u32, usize)> {
    let (mut number, mut count) = (0, 0);
    while let Some((digit @ b'0'..=b'9', more)) = rest.split_first().filter(|_| count < most) {
        (number, count, *rest) = (10 * number + u32::from(digit - b'0'), count + 1, more);
    }
    (count > 0).then_some((number, count))
}

/// The same after a sign.
#[inline(always)]
fn take_after(rest: &mut &[u8], sign: u8, most: usize) -> Option<(u32, usize)> {
    *rest = rest.split_first().filter(|(first, _)| **first == sign)?.1;
    take_number(rest, most)
}

impl Stamp {
    /// A stamp of digits and signs alone. It is what [`of_any`](Self::of_any) would give.
    pub(crate) fn of_usual(text: &str) -> Option<Self> {
        let rest = &mut text.as_bytes();
        let (first, digits) = take_number(rest, 4)?;
        let (day, hour) = match *rest.first()? {
            b':' if digits <= 2 => (None, first),
            sign @ (b'-' | b'/' | b'.') => {
                let (second, (third, last_digits)) = (take_after(rest, sign, 2)?.0, take_after(rest, sign, 4)?);
                let parts @ [year, month, day] = [first, second, third].map(|part| part as i16);
                let day = match (digits, last_digits) {
                    (4, ..=2) => Day::Known(calendar(year, month, day)?),
                    (..=2, 4) => Day::Parts(parts),
                    (..=2, 2) if text.len() >= 8 => Day::Parts(parts),
                    _ => return None,
                };
                let Some(&sign @ (b' ' | b'T')) = rest.first() else {
                    return Self { day: Some(day), time: None, zone: None }.checked().filter(|_| rest.is_empty());
                };
                (Some(day), take_after(rest, sign, 2)?.0)
            }
            _ => return None,
        };
        let sixtieths =
            |rest: &mut &[u8]| take_after(rest, b':', 2).filter(|own| own.0 < 60 && own.1 == 2).map(|own| own.0);
        let minute = sixtieths(rest)?;
        let second = if rest.is_empty() && day.is_some() { 0 } else { sixtieths(rest)? };
        let mut seconds = f64::from(3600 * hour + 60 * minute + second);
        if let Some(&mark @ (b'.' | b',')) = rest.first() {
            let (decimals, digits) = take_after(rest, mark, 9)?;
            seconds += f64::from(decimals) / f64::from(10_u32.pow(digits as u32));
        }
        let zone = match **rest {
            [] => None,
            [b'Z'] => Some(Zone::Offset(0)),
            [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
                let (hours, minutes) = (take_after(rest, sign, 2).filter(|own| own.0 <= 14)?.0, sixtieths(rest)?);
                let minutes = Some((60 * hours + minutes) as i32).filter(|_| rest.is_empty())?;
                Some(Zone::Offset(if sign == b'-' { -minutes } else { minutes }))
            }
            _ => return None,
        };
        Self { day, time: Some(Time::Seconds(seconds)), zone }.checked().filter(|_| hour < 24)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Stamp;
    use crate::time::DateOrder;

    const DATE: &str = "((20[0-9]{2}|[0-3]?[0-9]|[0-9]{3,5})(-[01]?[0-9]-|/[01]?[0-9]/|[.][01]?[0-9][./])([0-3]?[0-9]|20[0-9]{2}|[0-9]{3})[ T]?)?";
    const TIME: &str =
        "([0-2]?[0-9]:[0-6][0-9](:[0-6][0-9]|:[0-9]{1,3})?([.,][0-9]{0,11})?(Z|[-+][01x]?[0-9]:[0-6][0-9 ]| PM)?)?";

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

        #[test]
        fn the_quick_way_reads_a_stamp_as_the_general_one_does(date in DATE, time in TIME) {
            let text = date + &time;
            if let Some(stamp) = Stamp::of_usual(&text) {
                prop_assert_eq!(Some(stamp), Stamp::of_any(&text));
            }
        }
    }

    #[test]
    fn the_stamps_of_long_logs_go_the_quick_way() {
        for (text, plain) in [
            ("2025-03-18T10:15:00.250-03:30", "2025-03-18 10:15:00.25-03:30"),
            ("2025/3/8 9:05", "2025-03-08 09:05:00"),
            ("18.03.25 10:15:00,000001", "2025-03-18 10:15:00.000001"),
            ("18/03/2025", "2025-03-18"),
            ("23:59:59", "23:59:59"),
        ] {
            assert_eq!(Stamp::of_usual(text).unwrap().plain(Some(DateOrder::DayFirst), None).unwrap(), plain);
        }
    }
}
