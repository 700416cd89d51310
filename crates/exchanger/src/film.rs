//! The `tube-film` and `annulus-film` models: one phase in one passage.

use hxlab_core::model::common::{
    LIQUID_TEMPERATURE, LIQUID_VELOCITY, PRESSURE, RIG_FLOW, ROUGHNESS, SHELL_DIAMETER, TUBE_DIAMETER, TUBE_LENGTH,
};
use hxlab_core::model::{About, Calculation, Flow, choice, group, quantity};
use hxlab_core::{Figure, Impossible, Notes, choices, inputs, outputs, require};
use hxlab_correlations::friction::note_pressure_drop;
use hxlab_correlations::scatter;
use hxlab_correlations::tube::{DENSEST_GAS, Regime, TubeCorrelation};
use hxlab_fluids::{Coolant, LiquidKind, Medium, Properties, StatedFluid};

use crate::passage::{Passage, STENDER_MERKEL, WallCorrection, sieder_tate};

choices! {
    /// The correlations for a film coefficient.
    pub enum FilmCorrelation {
        /// Laminar with an entry length up to Re 2300, Gnielinski's from 10 000, and a straight line between
        Auto = "auto",
        /// Tubes only. Laminar with a thermal entry length: Re up to 2300
        Hausen = "hausen",
        /// Tubes only. Turbulent: Re 3000 to 5e6, Pr 0.5 to 2000
        Gnielinski = "gnielinski",
        /// Tubes only. Turbulent, liquid being heated: Re from 10 000, Pr 0.6 to 160
        DittusBoelterHeating = "dittus-boelter-heating",
        /// The same for a liquid being cooled
        DittusBoelterCooling = "dittus-boelter-cooling",
        /// Water only. Turbulent: Re from 10 000
        StenderMerkel = "stender-merkel",
    }
}

inputs! {
    /// A liquid flowing through a passage, given by its velocity or by its flow.
    pub struct LiquidFlow {
        /// Which correlation
        correlation: FilmCorrelation = choice().default_choice("auto"),
        /// Which fluid
        fluid: LiquidKind = choice().default_choice("water"),
        /// Share of glycol by mass
        mass_fraction: Option<f64> = Coolant::MASS_FRACTION,
        /// Mean temperature of the fluid
        temperature: f64 = LIQUID_TEMPERATURE,
        /// Absolute pressure
        pressure: f64 = PRESSURE,
        /// Mean velocity; give this or the flow
        velocity: Option<f64> = LIQUID_VELOCITY.unless(&["flow"]),
        /// Flow by mass or by volume
        flow: Option<Flow> = RIG_FLOW,
        /// Heated length; the flow is taken as developed if left out
        length: Option<f64> = TUBE_LENGTH,
        /// Roughness of the walls; it acts on friction only
        roughness: f64 = ROUGHNESS,
        /// The properties of a fluid that is not built in
        stated: StatedFluid = group(),
        /// Temperature of the wall, for the viscosity there
        wall_temperature: Option<f64> = LIQUID_TEMPERATURE,
        /// Which liquids that is allowed for
        wall_correction: WallCorrection = choice().default_choice("auto"),
        /// The friction factor
        @hidden friction: f64 = scatter::FRICTION,
    }
}

outputs! {
    /// Heat transfer and friction in a passage.
    pub struct Film {
        /// Mean velocity
        velocity: f64 = quantity("m/s"),
        /// Reynolds number on the hydraulic diameter
        reynolds: f64 = quantity("-"),
        /// Prandtl number
        prandtl: f64 = quantity("-"),
        /// State of the flow
        regime: Regime = choice(),
        /// Mean Nusselt number on the hydraulic diameter
        nusselt: f64 = quantity("-"),
        /// Mean film coefficient
        coefficient: f64 = quantity("W/(m2 K)"),
        /// Darcy's friction factor, by Churchill
        darcy_friction: f64 = quantity("-"),
        /// Pressure lost to friction in each metre
        pressure_gradient: f64 = quantity("Pa/m"),
        /// Pressure lost to friction over the length
        pressure_drop: Option<f64> = quantity("Pa"),
    }
}

impl LiquidFlow {
    fn wall_factor(&self, medium: &Medium, bulk: &Properties, notes: &mut Notes) -> Result<f64, Impossible> {
        if let Some((wall, dome)) = self.wall_temperature.zip(medium.isobar().and_then(|isobar| isobar.dome())) {
            let saturation = dome.temperatures[usize::from(self.temperature > dome.temperatures[1])];
            if (wall - saturation) * (self.temperature - saturation) < 0.0 {
                notes.warn(format_args!("the wall is beyond the saturation at {} °C, so the fluid would condense or boil on it, which is not allowed for", Figure(saturation)));
            }
        }
        match (self.wall_temperature, self.wall_correction.applies(medium, bulk)) {
            (Some(wall), true) => {
                return medium
                    .check([("wall_temperature", wall)], notes)
                    .and_then(|()| sieder_tate(medium, *bulk, wall));
            }
            (Some(_), false) if self.wall_correction == WallCorrection::Auto && medium.is_watery() => {
                notes.remark(format_args!(
                    "wall_temperature is used for {} only with wall_correction=sieder-tate",
                    self.fluid
                ));
            }
            (Some(_), false) => notes.remark(format_args!("wall_temperature is not used")),
            (None, true) if self.fluid != LiquidKind::Stated => {
                notes.remark(format_args!("without wall_temperature, the viscosity at the wall is not allowed for"))
            }
            _ => {}
        }
        Ok(1.0)
    }

    /// `factors` carry the scatter of Gnielinski's correlation and of Dittus and Boelter's.
    fn through(
        &self,
        passage: Passage,
        [gnielinski, dittus_boelter]: [f64; 2],
        notes: &mut Notes,
    ) -> Result<Film, Impossible> {
        let coolant =
            Medium::new(self.fluid, "", ("mass_fraction", self.mass_fraction), self.pressure, self.stated.own())?;
        coolant.check([("temperature", self.temperature)], notes)?;
        let liquid = coolant.whole_at(self.temperature)?;
        let mass_flow = match (self.velocity, self.flow) {
            (Some(velocity), None) => velocity * passage.area() * liquid.density,
            (None, Some(flow)) => flow.mass(|| Ok(liquid.density))?,
            _ => return Err(Impossible::new("give exactly one of velocity and flow")),
        };
        let stream = passage.carrying(mass_flow, self.temperature, liquid);
        let mut by = |correlation| stream.coefficient(correlation, self.length.unwrap_or(f64::INFINITY), notes);
        let coefficient = match self.correlation {
            FilmCorrelation::Auto => gnielinski * by(TubeCorrelation::Auto),
            FilmCorrelation::Hausen => gnielinski * by(TubeCorrelation::Hausen),
            FilmCorrelation::Gnielinski => gnielinski * by(TubeCorrelation::Gnielinski),
            FilmCorrelation::DittusBoelterHeating => dittus_boelter * by(TubeCorrelation::DittusBoelterHeating),
            FilmCorrelation::DittusBoelterCooling => dittus_boelter * by(TubeCorrelation::DittusBoelterCooling),
            FilmCorrelation::StenderMerkel => {
                require!(
                    self.fluid == LiquidKind::Water,
                    "the Stender–Merkel formula is for water, not {}",
                    self.fluid
                );
                stream.stender_merkel(notes)
            }
        };
        require!(coefficient > 0.0, "Gnielinski's correlation is not positive at Re {}", Figure(stream.reynolds));
        let wall_factor = self.wall_factor(&coolant, &liquid, notes)?;
        let coefficient = coefficient * wall_factor;
        stream.note_velocity(notes);
        let darcy_friction = self.friction * stream.darcy_friction(self.roughness, wall_factor, notes);
        let pressure_gradient = stream.pressure_drop(darcy_friction, 1.0, 0.0);
        if liquid.density < DENSEST_GAS {
            note_pressure_drop("gas", pressure_gradient * self.length.unwrap_or(0.0), self.pressure, notes);
        }
        Ok(Film {
            velocity: stream.velocity,
            reynolds: stream.reynolds,
            prandtl: liquid.prandtl,
            regime: Regime::at(stream.reynolds),
            nusselt: coefficient * passage.hydraulic_diameter() / liquid.conductivity,
            coefficient,
            darcy_friction,
            pressure_gradient,
            pressure_drop: self.length.map(|length| pressure_gradient * length),
        })
    }
}

inputs! {
    /// A liquid in a round tube.
    pub struct TubeFilm {
        /// Bore of the tube
        tube_inner_diameter: f64 = TUBE_DIAMETER,
        /// Nu by Gnielinski (1976)
        @hidden gnielinski: f64 = scatter::GNIELINSKI,
        /// Nu by Dittus and Boelter
        @hidden dittus_boelter: f64 = scatter::DITTUS_BOELTER,
        /// The liquid
        liquid: LiquidFlow = group(),
    }
}

impl Calculation for TubeFilm {
    const ABOUT: About = About {
        name: "tube-film",
        summary: "Film coefficient and pressure drop of a liquid or a gas in a round tube",
        method: "The correlations are those of `tube-nusselt` and `tube-friction`, with properties at the mean temperature, \
                 and Stender and Merkel's formula for water: α = 2040 (1 + 0.015 t) w^0.87/d^0.13, with t in °C.",
        example: "tube_inner_diameter=13.6mm temperature=60 flow=650L/h length=3m",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &[STENDER_MERKEL];
    type Output = Film;

    fn compute(&self, notes: &mut Notes) -> Result<Film, Impossible> {
        self.liquid.through(
            Passage { bore: self.tube_inner_diameter, core: 0.0 },
            [self.gnielinski, self.dittus_boelter],
            notes,
        )
    }
}

inputs! {
    /// A liquid between a tube and its shell.
    pub struct AnnulusFilm {
        /// Outer diameter of the inner tube, through which the heat passes
        tube_outer_diameter: f64 = TUBE_DIAMETER,
        /// Bore of the shell
        shell_inner_diameter: f64 = SHELL_DIAMETER,
        /// Nu of an annulus by Gnielinski (2009)
        @hidden gnielinski_annulus: f64 = scatter::GNIELINSKI_ADAPTED,
        /// The liquid
        liquid: LiquidFlow = group(),
    }
}

impl Calculation for AnnulusFilm {
    const ABOUT: About = About {
        name: "annulus-film",
        summary: "Film coefficient and pressure drop of a liquid or a gas in an annulus heated from within",
        method: "By Gnielinski (2009), for Re up to 1e6, Pr 0.6 to 1000 and a = d/D from 0.1, on the diameter D − d:\n\n\
                 ```text\n\
                 laminar    Nu³ = (3.66 + 1.2 a^−0.8)³ + [1.615 (1 + 0.14/√a)]³ Re Pr dh/L\n\
                 turbulent  Nu = (f/8) Re Pr/[k + 12.7 √(f/8) (Pr^(2/3) − 1)] × [1 + (dh/L)^(2/3)] × 0.75 a^−0.17\n           \
                 k = 1.07 + 900/Re − 0.63/(1 + 10 Pr)    f = (1.8 log10 Re* − 1.5)^−2\n           \
                 Re* = Re [(1 + a²) ln a + 1 − a²]/[(1 − a)² ln a]\n\
                 ```\n\n\
                 Friction is Churchill's at Re*. Stender and Merkel's formula takes the diameter (D² − d²)/d.",
        example: "tube_outer_diameter=17.2mm shell_inner_diameter=37.2mm temperature=80 velocity=0.5 length=3m",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &[STENDER_MERKEL];
    type Output = Film;

    fn compute(&self, notes: &mut Notes) -> Result<Film, Impossible> {
        let (core, bore, correlation) = (self.tube_outer_diameter, self.shell_inner_diameter, self.liquid.correlation);
        require!(
            core < bore,
            "tube_outer_diameter, {} m, must be less than shell_inner_diameter, {} m",
            Figure(core),
            Figure(bore)
        );
        require!(
            matches!(correlation, FilmCorrelation::Auto | FilmCorrelation::StenderMerkel),
            "{correlation} is for tubes. Choose auto or stender-merkel"
        );
        self.liquid.through(Passage { bore, core }, [self.gnielinski_annulus, 1.0], notes)
    }
}
