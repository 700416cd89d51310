//! A model that is compiled twice must give the same in both forms, whichever input leaves its default.
#![allow(clippy::unwrap_used)]

use hxlab_core::Notes;
use hxlab_core::model::{Calculation, Field, Model};
use hxlab_exchanger::ExchangerRun;
use hxlab_exchanger::double_pipe::Sizing;

fn both_forms_agree<C: Calculation>(case: &[(&str, f64)]) {
    let model = Model::of::<C>();
    let mut usual = model.defaults();
    for (name, value) in case {
        usual[model.inputs().iter().find(|input| input.name() == *name).unwrap().slot()] = *value;
    }
    let mut computed = 0;
    for slot in 0..usual.len() {
        for value in [usual[slot], f64::NAN, 0.0, 0.3, 1.0, 2.0, 3.0, 25.0] {
            let mut inputs = usual.clone();
            inputs[slot] = value;
            let [mut found, mut expected] = [(); 2].map(|()| (vec![0.0; model.outputs().len()], Notes::new()));
            let by_slots = model.evaluate(&inputs, &mut found.0, &mut found.1);
            let by_struct = C::read("", &mut &inputs[..]).and_then(|whole| whole.evaluate(&mut expected.1));
            assert_eq!(by_slots, by_struct.map(|output| output.write(&mut &mut expected.0[..])), "{slot}: {value}");
            assert_eq!(format!("{found:?}"), format!("{expected:?}"), "{slot}: {value}");
            computed += usize::from(by_slots.is_ok());
        }
    }
    assert!(computed > usual.len());
}

#[test]
fn of_a_reduced_run() {
    let temperatures = [("hot_in", 70.0), ("hot_out", 40.0), ("cold_in", 15.0), ("cold_out", 30.0)];
    let others = [("arrangement", 0.0), ("hot_flow", 0.07), ("cold_flow", 0.14)];
    both_forms_agree::<ExchangerRun>(&[&temperatures[..], &others].concat());
}

#[test]
fn of_a_sized_pipe() {
    let temperatures = [("hot_in", 90.0), ("hot_out", 60.0), ("cold_in", 15.0), ("cold_out", 40.0)];
    let pipe = [("tube_inner_diameter", 0.0136), ("tube_outer_diameter", 0.0172), ("shell_inner_diameter", 0.0372)];
    both_forms_agree::<Sizing>(&[&temperatures[..], &pipe, &[("velocity", 0.9), ("wall_conductivity", 40.0)]].concat());
}
