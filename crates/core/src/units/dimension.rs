//! Physical dimensions and the SI unit of each.

/// The powers of mass, length, time, temperature, amount and electric current in a quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimension(pub(super) [i8; 6]);

const BASE_UNITS: [&str; 6] = ["kg", "m", "s", "K", "mol", "A"];

/// Dimensions whose SI unit is not customarily written in base units.
const CUSTOMARY: [([i8; 6], &str); 18] = [
    ([1, 1, -2, 0, 0, 0], "N"),
    ([1, 0, -2, 0, 0, 0], "N/m"),
    ([1, -1, -2, 0, 0, 0], "Pa"),
    ([1, -2, -2, 0, 0, 0], "Pa/m"),
    ([1, -1, -1, 0, 0, 0], "Pa s"),
    ([1, 2, -2, 0, 0, 0], "J"),
    ([0, 2, -2, 0, 0, 0], "J/kg"),
    ([0, 2, -2, -1, 0, 0], "J/(kg K)"),
    ([1, 2, -3, 0, 0, 0], "W"),
    ([1, 1, -3, 0, 0, 0], "W/m"),
    ([1, 0, -3, 0, 0, 0], "W/m2"),
    ([1, 2, -3, -1, 0, 0], "W/K"),
    ([1, 1, -3, -1, 0, 0], "W/(m K)"),
    ([1, 0, -3, -1, 0, 0], "W/(m2 K)"),
    ([-1, -2, 3, 1, 0, 0], "K/W"),
    ([-1, 0, 3, 1, 0, 0], "m2 K/W"),
    ([1, 2, -3, 0, 0, -1], "V"),
    ([1, 2, -3, 0, 0, -2], "Ohm"),
];

/// The other SI units that a lab's quantities have.
const USUAL: [&str; 19] = [
    "",
    "kg",
    "m",
    "s",
    "K",
    "mol",
    "A",
    "m2",
    "m3",
    "1/s",
    "m/s",
    "m2/s",
    "m3/s",
    "kg/s",
    "mol/s",
    "kg/m3",
    "m3/kg",
    "kg/(m2 s)",
    "K/s",
];

impl Dimension {
    /// A pure number.
    pub const NONE: Self = Self([0; 6]);
    /// A temperature, or a difference of temperatures.
    pub const TEMPERATURE: Self = Self([0, 0, 0, 1, 0, 0]);

    /// The dimension of this quantity times `other` to the power `exponent`, if that has whole and modest powers.
    pub fn times(self, other: Self, exponent: f64) -> Option<Self> {
        let mut powers = self.0;
        for (power, other) in powers.iter_mut().zip(other.0) {
            let sum = f64::from(*power) + f64::from(other) * exponent;
            let is_whole = (sum - sum.round()).abs() < 1e-9 && sum.abs() < 100.0;
            *power = is_whole.then_some(sum.round() as i8)?;
        }
        Some(Self(powers))
    }

    /// Whether a lab measures such quantities. Letters that merely happen to spell units seldom give one.
    #[doc(hidden)]
    pub fn is_usual(self) -> bool {
        CUSTOMARY.iter().any(|(powers, _)| *powers == self.0) || USUAL.contains(&self.si_text().as_str())
    }

    /// The SI unit as it is written; empty for a pure number.
    pub(super) fn si_text(self) -> String {
        if let Some((_, text)) = CUSTOMARY.iter().find(|(powers, _)| *powers == self.0) {
            return (*text).into();
        }
        let side = |sign: i8| -> Vec<String> {
            let powers = BASE_UNITS.iter().zip(self.0).map(|(unit, power)| (unit, power * sign));
            powers
                .filter(|(_, power)| *power > 0)
                .map(|(unit, power)| if power == 1 { (*unit).into() } else { format!("{unit}{power}") })
                .collect()
        };
        let (above, below) = (side(1).join(" "), side(-1));
        let numerator = if above.is_empty() { "1" } else { &above };
        match below.as_slice() {
            [] => above,
            [one] => format!("{numerator}/{one}"),
            many => format!("{numerator}/({})", many.join(" ")),
        }
    }
}
