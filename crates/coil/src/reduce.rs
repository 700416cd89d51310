//! The `coil-reduce` model: what goes in, what comes out, and the choice of method.

use hxlab_core::model::{About, Calculation, Flow, choice, flow, group, positive, quantity, temperature};
use hxlab_core::{ATMOSPHERE, Impossible, Notes, Range, choices, inputs, outputs};

use crate::{CoilBuild, popovski};

choices! {
    /// The ways to reduce a run.
    pub enum CoilMethod {
        /// As published by Popovski and Andreevski (2013)
        Popovski = "popovski",
    }
}

choices! {
    /// Which efficiency stands in Popovski's equation 6.
    pub enum EfficiencyBasis {
        /// That of the whole surface, as the equation is written
        Surface = "surface",
        /// That of the fin alone, as the printed tables were computed
        Fin = "fin",
    }
}

inputs! {
    /// One steady run of a water coil.
    pub struct CoilRun {
        /// How to reduce the run
        method: CoilMethod = choice(),
        /// Which efficiency stands in Popovski's equation 6
        efficiency_basis: EfficiencyBasis = choice().default_choice("surface"),
        /// The coil
        coil: CoilBuild = group(),
        /// Flow of dry air by mass, or of the air by volume at the inlet
        air_flow: Flow = flow(),
        /// Flow of water by mass, or by volume at the inlet
        water_flow: Flow = flow(),
        /// Air temperature at the inlet
        air_in: f64 = temperature(),
        /// Air temperature at the outlet
        air_out: f64 = temperature(),
        /// Water temperature at the inlet
        water_in: f64 = temperature(),
        /// Water temperature at the outlet
        water_out: f64 = temperature(),
        /// Absolute pressure of the air
        air_pressure: f64 = positive("Pa").default(ATMOSPHERE).vouched(Range::between(1e4, 1e6)),
        /// Absolute pressure of the water
        water_pressure: f64 = positive("Pa").default(ATMOSPHERE),
        /// Measured duty of the air, latent heat included; the sensible duty if left out
        air_duty: Option<f64> = positive("W"),
        /// Sensible duty of the air; computed if left out
        sensible_duty: Option<f64> = positive("W"),
        /// Overall coefficient k on the outer area; computed if left out
        overall_coefficient: Option<f64> = positive("W/(m2 K)"),
        /// Film coefficient inside the tubes; correlated if left out
        water_coefficient: Option<f64> = positive("W/(m2 K)"),
        /// Imbalance beyond which the run gets a warning
        imbalance_limit: f64 = positive("%").default(0.05),
    }
}

outputs! {
    /// A run, reduced to the air side's coefficient.
    pub struct ReducedRun {
        /// Duty of the air, latent heat included
        air_duty: f64 = quantity("W"),
        /// Sensible duty of the air
        sensible_duty: f64 = quantity("W"),
        /// Duty of the water
        water_duty: f64 = quantity("W"),
        /// Mean of the air's and the water's duty
        duty: f64 = quantity("W"),
        /// Hot stream's duty less the cold stream's, over their mean
        imbalance: f64 = quantity("%"),
        /// Logarithmic mean temperature difference of counterflow
        lmtd: f64 = quantity("K"),
        /// Overall coefficient k on the outer area
        overall_coefficient: f64 = quantity("W/(m2 K)"),
        /// Reynolds number in one water circuit
        water_reynolds: Option<f64> = quantity("-"),
        /// Film coefficient inside the tubes
        water_coefficient: f64 = quantity("W/(m2 K)"),
        /// The water film's share of the whole resistance
        water_resistance_share: f64 = quantity("%"),
        /// The tube wall's share of the whole resistance
        wall_resistance_share: f64 = quantity("%"),
        /// The air side's share of the whole resistance
        air_resistance_share: f64 = quantity("%"),
        /// Air velocity in the narrowest section
        air_velocity: f64 = quantity("m/s"),
        /// Sensible film coefficient α on the air side
        air_coefficient: f64 = quantity("W/(m2 K)"),
        /// Efficiency of the fins
        fin_efficiency: f64 = quantity("-"),
        /// Efficiency of fins and bare tube together
        surface_efficiency: f64 = quantity("-"),
        /// Reynolds number of the air; by Popovski's method, on the longitudinal pitch
        reynolds: f64 = quantity("-"),
        /// Colburn factor j
        colburn_j: f64 = quantity("-"),
    }
}

impl Calculation for CoilRun {
    const ABOUT: About = About {
        name: "coil-reduce",
        summary: "Air-side coefficient, Re and j of a fin-and-tube coil from a measured run",
        method: "`method=popovski` takes the water film and the wall from the overall resistance, and solves for the air's \
                 coefficient together with Schmidt's fin efficiency:\n\n\
                 ```text\n\
                 α = 1 / { L η [1/k − (Ao/Ai)(1/αw + δwall/λtube)] }     L = air_duty / sensible_duty\n\
                 j = α Amin/(m cp) × (1.8 Pr^0.3 − 0.8)\n\
                 ```\n\n\
                 Its Re and j are defined differently from those of published correlations. The manual's page on coils \
                 gives the whole method and where it parts from the paper.\n\n\
                 Source: K. Popovski and I. Andreevski, Heat Exchangers Comparation, 16th Symposium on Thermal Science \
                 and Engineering of Serbia, 2013.",
        example: "method=popovski face_height=468mm face_width=500mm fin_thickness=0.15mm fin_pitch=2.6mm \
                  transverse_pitch=33.3mm longitudinal_pitch=28.8mm tube_inner_diameter=11mm tube_outer_diameter=12.3mm \
                  rows=6 tubes_per_row=14 circuits=16 fin_conductivity=220 tube_conductivity=372 air_flow=0.595 \
                  water_flow=0.228 air_in=21.61 air_out=15.40 water_in=5.72 water_out=11.31 air_duty=5359",
    };
    type Output = ReducedRun;

    fn compute(&self, notes: &mut Notes) -> Result<ReducedRun, Impossible> {
        match self.method {
            CoilMethod::Popovski => popovski::reduce(self, notes),
        }
    }
}
