//! Sweeps every model over its ordinary range, in search of failures without a reason, and jumps without a note.

use hxlab_core::Notes;
use hxlab_core::model::{Kind, Model, Variable};
use hxlab_stats::sampling::latin_hypercube;

use crate::catalogue::MODELS;
use crate::rows::constants::{Constant, find_input};

/// Words that tell of a fault in the arithmetic, and not of physics.
const NOT_REASONS: [&str; 7] = ["NaN", " inf", "-inf", "no finite value", "converge", "do not settle", "too few slots"];

/// The slots of the model's example with these further inputs. An empty value withdraws one.
fn example(model: &'static Model, further: &str) -> Vec<f64> {
    let mut slots = model.defaults();
    for (name, value) in model
        .about()
        .example
        .split_whitespace()
        .chain(further.split_whitespace())
        .filter_map(|pair| pair.split_once('='))
    {
        let input = find_input(model, name).unwrap();
        slots[input.slot()] = f64::NAN;
        if let Ok(constant) = Constant::parse(input, value) {
            // Every flow is swept by mass.
            let density = if constant.slot == input.slot() {
                1.0
            } else if name.starts_with("air") {
                1.2
            } else {
                1e3
            };
            slots[input.slot()] = constant.value * density;
        }
    }
    slots
}

/// The cases from which a model's sweeps start.
fn starts(model: &'static Model) -> Vec<Vec<f64>> {
    let others: &[&str] = match model.about().name {
        "coil-rate" => &[
            "wet_bulb_in= relative_humidity_in=0.9 air_in=45",
            "fin_type=wavy corrugation_angle=15deg water_in=60 air_flow=0.25",
            "fin_type=louvred louvre_pitch=2.4mm louvre_height=1mm air_flow=0.25",
        ],
        "coil-reduce" => {
            &["method=standard air_duty= dew_point_in=12", "method=standard air_duty= dew_point_in=12 dew_point_out=11"]
        }
        "exchanger-reduce" => &["hot_fluid=steam hot_pressure=2bar hot_in=121 hot_out=100 hot_flow=0.006"],
        "humid-air" => &["relative_humidity= wet_bulb=1 temperature=8"],
        "tower-rate" => &["merkel_number= poppe_number=1.2"],
        _ => &[],
    };
    [""].iter().chain(others).map(|further| example(model, further)).collect()
}

/// The value this share of the way through an input's ordinary range.
fn ordinary(input: &Variable, share: f64) -> f64 {
    let Some((low, high)) = input.ordinary_range().map(|range| range.ends()) else {
        return (share * input.choices().count() as f64).floor();
    };
    let value = if low > 0.0 && !input.unit().is_temperature() {
        low * (high / low).powf(share)
    } else {
        low + share * (high - low)
    };
    if input.kind() == Kind::Count { value.round() } else { value }
}

/// One model and the faults that have been found in it.
struct Sweep {
    model: &'static Model,
    faults: Vec<String>,
    computed: u32,
}

impl Sweep {
    fn fault(&mut self, slots: &[f64], words: &str) {
        let given = self
            .model
            .inputs()
            .iter()
            .filter(|input| Some(slots[input.slot()]) != input.default() && !slots[input.slot()].is_nan());
        let shown = |input: &Variable| match input.kind() {
            Kind::Choice(_) => format!("{}={}", input.name(), input.show(slots[input.slot()])),
            _ => format!("{}={}", input.name(), slots[input.slot()]),
        };
        self.faults.push(format!(
            "{words}: {} {}",
            self.model.about().name,
            given.map(shown).collect::<Vec<_>>().join(" ")
        ));
    }

    /// The outputs and the notes, unless the case fails.
    fn run(&mut self, slots: &[f64]) -> Option<(Vec<f64>, String)> {
        let (mut outputs, mut notes) = (vec![f64::NAN; self.model.outputs().len()], Notes::new());
        let done = self.model.evaluate(slots, &mut outputs, &mut notes);
        let words = done.as_ref().map_or_else(ToString::to_string, |()| notes.text().to_owned());
        if NOT_REASONS.iter().any(|word| words.contains(word)) {
            self.fault(slots, &words);
        }
        self.computed += u32::from(done.is_ok());
        done.ok().map(|()| (outputs, words))
    }

    /// How many fins fit the face of a coil.
    fn fins(&self, slots: &[f64]) -> f64 {
        let value = |name| slots[find_input(self.model, name).unwrap().slot()];
        value("face_width") / value("fin_pitch")
    }

    /// Halves the way between two values of one slot towards the greatest change. A change that survives is a jump.
    fn look_for_a_jump(&mut self, mut slots: Vec<f64>, slot: usize, mut ends: [f64; 2]) -> Option<()> {
        let mut at = |sweep: &mut Self, value: f64| {
            slots[slot] = value;
            sweep.run(&slots)
        };
        let mut results = [at(self, ends[0])?, at(self, ends[1])?];
        let scales: Vec<f64> =
            results[0].0.iter().zip(&results[1].0).map(|(one, other)| one.abs().max(other.abs()).max(1e-6)).collect();
        let outputs = self.model.outputs();
        let change = |one: &[f64], other: &[f64]| {
            let each = (0..scales.len()).filter(|output| outputs[*output].kind() == Kind::Number);
            each.map(|output| ((one[output] - other[output]).abs() / scales[output], output))
                .fold((0.0, 0), |most, own| if own.0 > most.0 { own } else { most })
        };
        for _ in 0..30 {
            let middle = ends[0].midpoint(ends[1]);
            let result = at(self, middle)?;
            let side = usize::from(change(&results[0].0, &result.0).0 > change(&result.0, &results[1].0).0);
            (ends[side], results[side]) = (middle, result);
            Some(()).filter(|()| change(&results[0].0, &results[1].0).0 > 0.01)?;
        }
        // A step in a count is plain to see, and so is what follows from it. The manual tells of that in the number of fins.
        let mut counts = outputs.iter().filter(|output| output.kind() == Kind::Count).map(Variable::slot);
        let input = self.model.inputs().iter().find(|input| input.slot() == slot)?.name();
        let is_counted = counts.any(|slot| results[0].0[slot] != results[1].0[slot])
            || ["face_width", "fin_pitch"].contains(&input) && self.fins(&slots) > 99.0;
        let [one, other] = results.each_ref().map(|(_, notes)| notes.replace(|sign: char| !sign.is_alphabetic(), ""));
        if !is_counted && one == other && !one.contains("jump") && !one.contains("step") {
            let (size, output) = change(&results[0].0, &results[1].0);
            self.fault(&slots, &format!("{} jumps by {size:.3} with {input}", outputs[output].name()));
        }
        Some(())
    }
}

/// Each case moves up to three inputs of a working case anywhere within their ordinary ranges. `HXLAB_SWEEP_CASES` sets how many
/// there are.
#[test]
fn ordinary_cases_fail_for_a_reason_and_jump_with_a_note() {
    let cases: u32 = std::env::var("HXLAB_SWEEP_CASES").map_or(24, |count| count.parse().unwrap());
    let mut faults = Vec::new();
    for model in MODELS.iter() {
        let mut sweep = Sweep { model, faults: Vec::new(), computed: 0 };
        for (seed, start) in (13..).zip(starts(model)) {
            let given: Vec<&Variable> = model.inputs().iter().filter(|input| !start[input.slot()].is_nan()).collect();
            for case in 0..cases {
                let (share, mut slots) = (|axis| latin_hypercube(seed, axis, case, cases), start.clone());
                let moved = [0, 1, 2].map(|axis| given[(share(axis) * given.len() as f64) as usize]);
                (3..).zip(moved).for_each(|(axis, input)| slots[input.slot()] = ordinary(input, share(axis)));
                let (input, slot) = (moved[0], moved[0].slot());
                if sweep.run(&slots).is_some() && matches!(input.kind(), Kind::Number | Kind::Flow) {
                    sweep.look_for_a_jump(slots.clone(), slot, [start[slot], slots[slot]]);
                }
            }
        }
        assert!(sweep.computed > cases / 10, "too few cases of {} could be computed", model.about().name);
        faults.append(&mut sweep.faults);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Rough walls and gases are among the cases, because their friction has warnings.
#[test]
fn work_that_is_spared_changes_nothing_that_is_read() {
    let mut changed = 0;
    for model in MODELS.iter() {
        let spared = |read: &[usize], slots: &[f64]| {
            let mut slots = slots.to_vec();
            model.spare(read, &mut slots);
            slots
        };
        let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        if bits(&spared(&[], &model.defaults())) == bits(&model.defaults()) {
            continue;
        }
        let mut sweep = Sweep { model, faults: Vec::new(), computed: 0 };
        let air = "method=standard cold_fluid=air cold_pressure=0.5bar";
        for further in ["", "roughness=0.9mm", "tube_loss_coefficient=3", "hot_side=annulus method=standard", air] {
            let start = example(model, further);
            let (whole, notes) = sweep.run(&start).unwrap_or_else(|| panic!("{} {further}", model.about().name));
            for output in 0..whole.len() {
                let (own, own_notes) = sweep.run(&spared(&[output], &start)).unwrap();
                assert_eq!((own[output].to_bits(), &own_notes), (whole[output].to_bits(), &notes), "{further}");
                changed += u32::from(bits(&own) != bits(&whole));
            }
        }
    }
    assert!(changed > 0);
}
