//! How a panel is built, and how it takes heat at one point.

use std::f64::consts::PI;

use hxlab_core::model::common::{FOULING, LOSS_COEFFICIENT, METAL_CONDUCTIVITY, ROUGHNESS};
use hxlab_core::model::{choice, count, non_negative, positive};
use hxlab_core::{Figure, Impossible, Notes, Range, choices, inputs, require};
use hxlab_correlations::friction::churchill;
use hxlab_correlations::scatter;
use hxlab_correlations::tube::{TubeCorrelation, TubeFlow, note_velocity};
use hxlab_fluids::Properties;

use crate::slab::{Slab, Solved};
use crate::surface::{Local, Point, Slot, Surface};

/// The paper groups its tubes so that the entering water stays above this Reynolds number.
const LEAST_WATER_REYNOLDS: f64 = 7000.0;
const PAPER_WATER_REYNOLDS: Range = Range::between(LEAST_WATER_REYNOLDS, f64::INFINITY);
const PAPER_GAS_REYNOLDS: Range = Range::between(1e4, f64::INFINITY);

choices! {
    /// The ways to compute a panel.
    pub enum PanelMethod {
        /// Condensation on wet parts, and correlations from laminar to turbulent flow
        Standard = "standard",
        /// As published by Stănăşilă et al.: dry, with Dittus–Boelter coefficients
        Stanasila = "stanasila",
    }
}

inputs! {
    /// One panel and the gap beside it.
    pub struct Panel {
        /// How to compute
        method: PanelMethod = choice().default_choice("standard"),
        /// Width of a panel, along its tubes
        panel_width: f64 = positive("m").ordinary(0.2, 8.0),
        /// Thickness of a panel
        panel_thickness: f64 = positive("m").ordinary(0.01, 0.3),
        /// Conductivity across the tubes; if left out, that of the concrete and its reinforcement
        panel_conductivity: Option<f64> = positive("W/(m K)").ordinary(0.3, 30.0),
        /// Conductivity of the plain concrete
        concrete_conductivity: f64 = positive("W/(m K)").default(1.55).ordinary(0.3, 5.0),
        /// What dispersed wire adds to it; 0.4 W/(m K) for the paper's 100 kg/m³
        wire_conductivity: f64 = non_negative("W/(m K)").default(0.0).ordinary(0.0, 5.0),
        /// Section of one steel band laid across the tubes
        band_area: f64 = non_negative("m2").default(0.0).ordinary(0.0, 0.001),
        /// Distance between those bands
        band_pitch: Option<f64> = positive("m").ordinary(0.005, 0.5),
        /// Conductivity of the bands
        band_conductivity: f64 = METAL_CONDUCTIVITY.default(54.4),
        /// Distance between tubes
        tube_pitch: f64 = positive("m").ordinary(0.02, 0.5),
        /// Bore of a tube
        tube_inner_diameter: f64 = positive("m").ordinary(0.003, 0.06),
        /// Resistance of the tube's wall and any scale, on its inner area
        tube_resistance: f64 = FOULING.default(1e-4),
        /// Tubes fed in parallel; if left out, the most that keep the entering water above Re 7000
        parallel_tubes: Option<u32> = count().ordinary(1.0, 50.0),
        /// Tubes in parallel at the water's outlet, if the groups shrink as it warms
        outlet_parallel_tubes: Option<u32> = count().ordinary(1.0, 50.0),
        /// Velocity heads lost between one group of tubes and the next
        bend_loss_coefficient: f64 = LOSS_COEFFICIENT,
        /// Gap between panels
        gap: f64 = positive("m").ordinary(0.004, 0.3),
        /// Roughness of the concrete; it acts on friction only
        roughness: f64 = ROUGHNESS.ordinary(0.0, 5e-3),
        /// Nu of the water by Gnielinski (1976)
        @hidden gnielinski: f64 = scatter::GNIELINSKI,
        /// Nu of the gas in its gap
        @hidden gnielinski_slot: f64 = scatter::GNIELINSKI_ADAPTED,
        /// Nu of both by the paper's method
        @hidden dittus_boelter: f64 = scatter::DITTUS_BOELTER,
        /// The friction factors
        @hidden friction: f64 = scatter::FRICTION,
    }
}

/// A panel whose parts fit together.
pub(super) struct Built<'a> {
    pub panel: &'a Panel,
    pub conductivity: f64,
    entering_water: Properties,
    parallel_tubes: Option<f64>,
}

/// Everything about one point.
pub(super) struct Detail {
    pub slot: Slot,
    pub nusselt: f64,
    pub slab: Slab,
    pub solved: Solved,
    pub water_reynolds: f64,
    pub water_coefficient: f64,
    pub parallel_tubes: f64,
}

impl<'a> Built<'a> {
    pub(super) fn new(panel: &'a Panel, entering_water: Properties) -> Result<Self, Impossible> {
        let bore = panel.tube_inner_diameter;
        require!(
            bore < panel.panel_thickness.min(panel.tube_pitch),
            "tube_inner_diameter, {} m, must be less than panel_thickness and tube_pitch",
            Figure(bore)
        );
        let steel_share = match (panel.band_area, panel.band_pitch) {
            (0.0, _) => 0.0,
            (area, Some(pitch)) => area / (pitch * panel.panel_thickness),
            (_, None) => return Err(Impossible::new("band_area needs its band_pitch")),
        };
        require!(steel_share < 1.0, "bands of band_area do not fit in the panel at band_pitch");
        let reinforced = panel.concrete_conductivity
            + panel.wire_conductivity
            + steel_share * (panel.band_conductivity - panel.concrete_conductivity);
        Ok(Self {
            panel,
            conductivity: panel.panel_conductivity.unwrap_or(reinforced),
            entering_water,
            parallel_tubes: panel.parallel_tubes.map(f64::from),
        })
    }

    /// The same with so many tubes in parallel at the water's inlet.
    pub(super) fn grouped(&self, tubes: f64) -> Self {
        Self { parallel_tubes: Some(tubes), ..*self }
    }

    /// The most tubes in parallel that keep this flow of entering water above the paper's Re.
    pub(super) fn grouping(&self, water_flow: f64) -> f64 {
        (4.0 * water_flow
            / (PI * self.panel.tube_inner_diameter * self.entering_water.viscosity)
            / LEAST_WATER_REYNOLDS)
            .floor()
            .max(1.0)
    }

    pub(super) fn flow_area(&self) -> f64 {
        self.panel.gap * self.panel.panel_width
    }

    /// The gas's flow, the number of tubes in parallel, and the water's Reynolds number in each.
    fn flows(&self, point: &Point) -> (Slot, f64, f64) {
        let (panel, bore) = (self.panel, self.panel.tube_inner_diameter);
        let first = self.parallel_tubes.unwrap_or_else(|| self.grouping(point.water_flow));
        let parallel_tubes =
            (first + point.place * (panel.outlet_parallel_tubes.map_or(first, f64::from) - first)).round();
        let water_reynolds = 4.0 * point.water_flow / (PI * bore * point.water.viscosity) / parallel_tubes;
        (Slot::new(point, self.flow_area(), 2.0 * panel.gap), parallel_tubes, water_reynolds)
    }

    pub(super) fn detail(&self, point: &Point, notes: &mut Notes) -> Detail {
        let (panel, bore) = (self.panel, self.panel.tube_inner_diameter);
        let (slot, parallel_tubes, water_reynolds) = self.flows(point);
        let tube = TubeFlow::default()
            .reynolds(water_reynolds)
            .prandtl(point.water.prandtl)
            .gnielinski(panel.gnielinski)
            .dittus_boelter(panel.dittus_boelter)
            .diameter_over_length(bore / panel.panel_width);
        let (nusselt, water_nusselt) = match panel.method {
            PanelMethod::Standard => (panel.gnielinski_slot * slot.nusselt(notes), tube.nusselt(notes)),
            PanelMethod::Stanasila => {
                PAPER_GAS_REYNOLDS.vouch("the gas's Re", slot.reynolds, "the paper's turbulent formula", notes);
                PAPER_WATER_REYNOLDS.vouch("the water's Re", water_reynolds, "the paper's design rule", notes);
                let by = |flow: TubeFlow, correlation| flow.correlation(correlation).nusselt(&mut Notes::muted());
                (
                    by(tube.reynolds(slot.reynolds).prandtl(point.gas.prandtl), TubeCorrelation::DittusBoelterCooling),
                    by(tube, TubeCorrelation::DittusBoelterHeating),
                )
            }
        };
        note_velocity("tubes", water_reynolds * point.water.viscosity / (point.water.density * bore), 1e3, notes);
        let water_coefficient = water_nusselt * point.water.conductivity / bore;
        let slab = Slab {
            coefficient: slot.coefficient(nusselt),
            conductance: self.conductivity * panel.panel_thickness,
            half_pitch: panel.tube_pitch / 2.0,
            bare: 0.0,
            gas: point.gas_temperature,
            wet: point.wet,
        };
        let solved =
            slab.solve(point.water_temperature, (panel.tube_resistance + 1.0 / water_coefficient) / (PI * bore));
        Detail { slot, nusselt, slab, solved, water_reynolds, water_coefficient, parallel_tubes }
    }
}

impl Surface for Built<'_> {
    fn local(&self, point: &Point, notes: &mut Notes) -> Local {
        let (solved, tube_per_metre) =
            (self.detail(point, notes).solved, self.panel.panel_width / self.panel.tube_pitch);
        Local {
            sensible: solved.sensible * tube_per_metre,
            condensate: solved.condensate * tube_per_metre,
            surface: solved.root,
        }
    }

    fn gradients(&self, point: &Point, notes: &mut Notes) -> [f64; 2] {
        let (panel, bore) = (self.panel, self.panel.tube_inner_diameter);
        let (slot, parallel_tubes, water_reynolds) = self.flows(point);
        let velocity_head = (water_reynolds * point.water.viscosity / bore).powi(2) / (2.0 * point.water.density);
        let heads_per_pass = panel.friction * churchill(water_reynolds, 0.0, notes) * panel.panel_width / bore
            + panel.bend_loss_coefficient;
        [
            panel.friction * slot.gradient(panel.roughness, notes),
            heads_per_pass * velocity_head / (panel.tube_pitch * parallel_tubes),
        ]
    }
}
