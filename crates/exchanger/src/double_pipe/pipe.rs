//! What every double-pipe model is given, and what each reports.

use hxlab_core::model::common::{
    FOULING, LOSS_COEFFICIENT, MACHINE_EFFICIENCY, PRESSURE, ROUGHNESS, SHELL_DIAMETER, TUBE_DIAMETER,
};
use hxlab_core::model::{choice, group, positive, quantity, unread};
use hxlab_core::{choices, inputs, outputs};
use hxlab_correlations::scatter;
use hxlab_fluids::{Coolant, LiquidKind};

use crate::{ColdProperties, HotProperties, WallCorrection};

choices! {
    /// The ways to compute a double pipe.
    pub enum PipeMethod {
        /// Real properties, and Gnielinski's correlations with laminar and transitional flow
        Standard = "standard",
        /// As published by Vasković: water of constant heat capacity, and Stender and Merkel's turbulent formula
        Vaskovic = "vaskovic",
    }
}

choices! {
    /// Tube materials, at conductivities typical of them near room temperature.
    pub enum WallMaterial {
        /// Carbon steel, 46 W/(m K), as in the paper
        Steel = "steel",
        /// Commercial copper, 372 W/(m K), as in the paper
        Copper = "copper",
        /// Austenitic stainless steel, 15 W/(m K)
        StainlessSteel = "stainless-steel",
        /// 70/30 brass, 110 W/(m K)
        Brass = "brass",
        /// Commercial aluminium, 220 W/(m K)
        Aluminium = "aluminium",
        /// Titanium, 22 W/(m K)
        Titanium = "titanium",
    }
}

impl WallMaterial {
    pub(super) fn conductivity(self) -> f64 {
        match self {
            Self::Steel => 46.0,
            Self::Copper => 372.0,
            Self::StainlessSteel => 15.0,
            Self::Brass => 110.0,
            Self::Aluminium => 220.0,
            Self::Titanium => 22.0,
        }
    }
}

choices! {
    /// The passages of a double pipe.
    pub enum HotSide {
        /// The hot stream is in the tube
        Tube = "tube",
        /// The hot stream is in the annulus
        Annulus = "annulus",
    }
}

choices! {
    /// How far a flow has developed.
    pub enum Development {
        /// It develops along the whole length, which raises its coefficient
        Developing = "developing",
        /// It is developed from the start, as textbooks often take it
        Developed = "developed",
    }
}

inputs! {
    /// A double pipe's section and its two fluids.
    pub struct DoublePipe {
        /// How to compute
        method: PipeMethod = choice().default_choice("standard"),
        /// Bore of the inner tube
        tube_inner_diameter: f64 = TUBE_DIAMETER,
        /// Outer diameter of the inner tube
        tube_outer_diameter: f64 = TUBE_DIAMETER,
        /// Bore of the shell
        shell_inner_diameter: f64 = SHELL_DIAMETER,
        /// The inner tube's material; give this or its conductivity
        wall_material: Option<WallMaterial> = choice().unless(&["wall_conductivity"]),
        /// Conductivity of the inner tube
        wall_conductivity: Option<f64> = positive("W/(m K)").ordinary(0.1, 430.0),
        /// Fouling resistance inside the tube
        tube_fouling: f64 = FOULING,
        /// Fouling resistance outside the tube
        annulus_fouling: f64 = FOULING,
        /// Roughness of the walls; it acts on friction only
        roughness: f64 = ROUGHNESS,
        /// Velocity heads lost in the tube's bends and ends
        tube_loss_coefficient: f64 = LOSS_COEFFICIENT,
        /// Velocity heads lost in the annulus's bends and ends
        annulus_loss_coefficient: f64 = LOSS_COEFFICIENT,
        /// Efficiency of the pumps; at 1 the pumping power is the hydraulic power
        pump_efficiency: f64 = MACHINE_EFFICIENCY,
        /// The hot fluid
        hot_fluid: LiquidKind = choice().default_choice("water").seldom(),
        /// Its share of glycol by mass
        hot_mass_fraction: Option<f64> = Coolant::MASS_FRACTION.seldom(),
        /// Its absolute pressure
        hot_pressure: f64 = PRESSURE,
        /// The cold fluid
        cold_fluid: LiquidKind = choice().default_choice("water").seldom(),
        /// Its share of glycol by mass
        cold_mass_fraction: Option<f64> = Coolant::MASS_FRACTION.seldom(),
        /// Its absolute pressure
        cold_pressure: f64 = PRESSURE,
        /// Which passage the hot stream is in
        hot_side: HotSide = choice().default_choice("tube").seldom(),
        /// How far the flows have developed
        development: Development = choice().default_choice("developing").seldom(),
        /// Which liquids' viscosity at the wall is allowed for
        wall_correction: WallCorrection = choice().default_choice("auto").seldom(),
        /// The properties of a hot fluid that is not built in
        hot_properties: HotProperties = group().seldom(),
        /// The same for the cold one
        cold_properties: ColdProperties = group().seldom(),
        /// Nu of the tube by Gnielinski (1976)
        @hidden gnielinski: f64 = scatter::GNIELINSKI,
        /// Nu of the annulus by Gnielinski (2009)
        @hidden gnielinski_annulus: f64 = scatter::GNIELINSKI_ADAPTED,
        /// The friction factors
        @hidden friction: f64 = scatter::FRICTION,
        /// Present if nobody reads what friction gives
        @hidden friction_is_unread: Option<f64> = unread(&["tube_pressure_drop", "annulus_pressure_drop", "pumping_power"]),
    }
}

outputs! {
    /// How a double pipe works at one load.
    pub struct Performance {
        /// Mean velocity in the tube
        velocity: f64 = quantity("m/s"),
        /// Mean velocity in the annulus
        annulus_velocity: f64 = quantity("m/s"),
        /// Mass flow of the hot fluid
        hot_flow: f64 = quantity("kg/s"),
        /// Mass flow of the cold fluid
        cold_flow: f64 = quantity("kg/s"),
        /// Reynolds number in the tube
        tube_reynolds: f64 = quantity("-"),
        /// Reynolds number in the annulus, on its hydraulic diameter
        annulus_reynolds: f64 = quantity("-"),
        /// Film coefficient in the tube
        tube_coefficient: f64 = quantity("W/(m2 K)"),
        /// Film coefficient in the annulus
        annulus_coefficient: f64 = quantity("W/(m2 K)"),
        /// Overall coefficient: on the tube's outer area, or for a plane wall by Vasković's method
        overall_coefficient: f64 = quantity("W/(m2 K)"),
        /// Duty over LMTD
        ua: f64 = quantity("W/K"),
        /// Logarithmic mean temperature difference
        lmtd: f64 = quantity("K"),
        /// Duty of each metre of tube
        duty_per_length: f64 = quantity("W/m"),
        /// Pressure lost in the tube
        tube_pressure_drop: f64 = quantity("Pa"),
        /// Pressure lost in the annulus
        annulus_pressure_drop: f64 = quantity("Pa"),
        /// Power of both pumps
        pumping_power: f64 = quantity("W"),
    }
}
