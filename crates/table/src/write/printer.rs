//! Writes one column's numbers quickly, with the very bytes that the plain way gives.

use super::number::shortest;

/// Room for any number at full precision, and for what follows it. A copy of fixed length needs no call to `memcpy`.
pub(super) type Room = [u8; 32];
const SLOTS: usize = 32;
/// How many of a column's first values decide its way.
const PROBE: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Remembered {
    bits: u64,
    text: Room,
    length: usize,
}

pub(super) enum Printer {
    /// Computed values, with a buffer for each of those that are made together.
    Long(Vec<zmij::Buffer>),
    /// Readings, which have few decimals.
    Short,
    /// Values that recur, as the inputs of a grid and all that depends on only some of them do.
    Recurring(Box<[Remembered; SLOTS]>),
}

/// What takes a number's text.
pub(super) trait Taker {
    /// `print` puts the text at the start of the room, and gives its length.
    fn take(&mut self, print: impl FnOnce(&mut Room) -> usize);
}

/// The value in millionths, if that is exact and it has at most three whole digits and is written without an exponent.
#[inline]
fn millionths(value: f64) -> Option<u32> {
    let scaled = (value.abs() * 1e6 + 0.5) as u32;
    ((100..1_000_000_000).contains(&scaled) && f64::from(scaled) / 1e6 == value.abs()).then_some(scaled)
}

/// The three digits of each number below 1000, as the low bytes of a word.
const TRIPLES: [u32; 1000] = {
    let (mut triples, mut at) = ([0; 1000], 0);
    while at < 1000 {
        triples[at as usize] =
            u32::from_le_bytes([b'0' + (at / 100) as u8, b'0' + (at / 10 % 10) as u8, b'0' + (at % 10) as u8, 0]);
        at += 1_u32;
    }
    triples
};

#[inline(always)]
fn write_millionths(scaled: u32, is_negative: bool, room: &mut Room) -> usize {
    let (whole, thousandths) = (scaled / 1_000_000, scaled / 1000);
    let triple = |part: u32| TRIPLES.get(part as usize).copied().unwrap_or(0);
    let (start, digits) = (usize::from(is_negative), 1 + usize::from(whole >= 10) + usize::from(whole >= 100));
    let decimals = u64::from(triple(thousandths - 1000 * whole)) | u64::from(triple(scaled - 1000 * thousandths)) << 24;
    // The last decimals are the high bytes, and zeros among them vanish here, the point with the last.
    let kept = 8 - ((decimals ^ 0x3030_3030_3030) << 8).leading_zeros() as usize / 8;
    room[0] = b'-';
    room[start..start + 4].copy_from_slice(&(triple(whole) >> (8 * (3 - digits))).to_le_bytes());
    room[start + digits..start + digits + 8].copy_from_slice(&(decimals << 8 | u64::from(b'.')).to_le_bytes());
    start + digits + kept
}

/// Copies a number as zmij gives it, less the `.0` of a whole one. A long one goes as two pieces that overlap.
#[inline(always)]
fn copy(number: &[u8], room: &mut Room) -> usize {
    match (number.first_chunk::<16>(), number.last_chunk::<16>(), number.len()) {
        (Some(head), Some(tail), length @ ..32) => {
            room[..16].copy_from_slice(head);
            room[length - 16..length].copy_from_slice(tail);
        }
        _ => copy_short(number, room),
    }
    number.len() - 2 * usize::from(number.ends_with(b".0"))
}

/// Apart, so that the compiler does not merge the fixed copies with this one.
#[inline(never)]
fn copy_short(number: &[u8], room: &mut Room) {
    room[..number.len()].copy_from_slice(number);
}

#[inline(never)]
fn write_any(value: f64, room: &mut Room) -> usize {
    copy(shortest(value, &mut zmij::Buffer::new()).as_bytes(), room)
}

impl Printer {
    pub(super) fn new(values: &[f64]) -> Self {
        let first = &values[..values.len().min(PROBE)];
        if 2 * (0..first.len()).filter(|at| first[..*at].contains(&first[*at])).count() > first.len() {
            Self::Recurring(Box::new([Remembered { bits: f64::NAN.to_bits(), text: [0; _], length: 0 }; SLOTS]))
        } else if 2 * first.iter().filter_map(|value| millionths(*value)).count() > first.len() {
            Self::Short
        } else {
            Self::Long(Vec::new())
        }
    }

    /// Gives each value's text to its own taker.
    #[inline]
    pub(super) fn write(&mut self, values: &[f64], takers: &mut [impl Taker]) {
        match self {
            Self::Long(buffers) => {
                // Reading a text straight after it is made would stall the processor.
                buffers.resize_with(values.len(), zmij::Buffer::new);
                let texts: Vec<&str> = values.iter().zip(buffers).map(|(value, own)| shortest(*value, own)).collect();
                for (text, taker) in texts.into_iter().zip(takers) {
                    taker.take(|room| copy(text.as_bytes(), room));
                }
            }
            Self::Short => {
                for (value, taker) in values.iter().zip(takers) {
                    taker.take(|room| match millionths(*value) {
                        Some(scaled) => write_millionths(scaled, *value < 0.0, room),
                        None => write_any(*value, room),
                    });
                }
            }
            Self::Recurring(slots) => {
                for (value, taker) in values.iter().zip(takers) {
                    let bits = value.to_bits();
                    let slot = &mut slots[((bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 59) as usize];
                    if slot.bits != bits {
                        (slot.bits, slot.length) = (bits, write_any(*value, &mut slot.text));
                    }
                    taker.take(|room| {
                        *room = slot.text;
                        slot.length
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    impl Taker for String {
        fn take(&mut self, print: impl FnOnce(&mut Room) -> usize) {
            let mut room = [b'?'; _];
            let length = print(&mut room);
            self.push_str(str::from_utf8(&room[..length]).unwrap());
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), cases: 3000, ..ProptestConfig::default() })]

        #[test]
        fn every_way_gives_the_plain_bytes(digits in -2_000_000_000_i64..2_000_000_000, cut in 0..9_u32, decimals in 0..9, other: f64) {
            let reading = (digits / 10_i64.pow(cut)) as f64 / 10f64.powi(decimals);
            let values = [reading, other, f64::NAN, -0.0, digits as f64 * 1e6, -2.2250738585072014e-308].repeat(2);
            let plain = |value: &f64| {
                let mut out = Vec::new();
                crate::write::number::exact(*value, &mut out);
                String::from_utf8(out).unwrap()
            };
            for mut printer in [Printer::Short, Printer::Long(Vec::new()), Printer::new(&[1.0; 4])] {
                let mut texts = vec![String::new(); values.len()];
                printer.write(&values, &mut texts);
                prop_assert_eq!(texts, values.iter().map(plain).collect::<Vec<_>>());
            }
        }
    }
}
