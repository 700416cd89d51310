//! One pass down a counterflow channel, which is cut into zones of equal fall in gas temperature.

use hxlab_core::{Impossible, Notes};
use hxlab_correlations::lmtd::log_mean;
use hxlab_fluids::{Gas, water};

use crate::Supply;
use crate::surface::{Condensing, Local, Point, Surface};

/// Streams that come within this many kelvins have met: more surface changes nothing that could be measured.
pub(super) const PINCH: f64 = 1e-4;

pub(crate) struct Channel<'a, S> {
    pub supply: &'a Supply,
    pub surface: &'a S,
    pub gas: Gas,
    /// Dry gas through this one channel, in kg/s.
    pub dry_flow: f64,
    pub zones: u32,
    pub condenses: bool,
}

/// What is known of the water.
#[derive(Clone, Copy)]
pub(crate) enum Water {
    Outlet(f64),
    Flow(f64),
    /// Both, as for one zone of a longer channel. The flow then serves for the film coefficient only.
    Both {
        outlet: f64,
        flow: f64,
    },
}

/// What a zone takes from a kilogram of dry gas: kilograms of water, and the enthalpy that they drain with.
pub(super) type Removed = [f64; 2];

/// The streams in the middle of a zone.
#[derive(Clone, Copy)]
pub(super) struct Middle {
    pub gas_temperature: f64,
    pub moisture: f64,
    /// That which gives the zone its mean difference in temperature.
    pub water_temperature: f64,
    /// That at which the water's properties are taken.
    pub bulk: f64,
    pub place: f64,
}

/// What the heat balance says of a zone, for each kilogram of dry gas.
#[derive(Clone, Copy)]
struct Balance {
    upper_moisture: f64,
    lower_gas: f64,
    sensible: f64,
}

/// One pass down a channel.
pub(super) struct Swept {
    pub gas_out: f64,
    pub length: f64,
    pub duty: f64,
    pub water_flow: f64,
    pub water_out: f64,
    pub removed: Removed,
    /// The middle of each zone, and its length.
    pub points: Vec<Point>,
    pub lengths: Vec<f64>,
    /// The least that the gas is warmer than the water, and the gas's temperature there.
    pub approach: (f64, f64),
    /// The first zone of which the surface has anything to warn.
    pub first_warned: Option<usize>,
}

/// Roughly the share by which a zone's condensate grows with each kilogram more of moisture. `saturated` is the moisture at
/// its surface. This steers the search and has no part in what it finds.
fn sensitivity(middle: &Middle, local: &Local, latent: f64, saturated: f64) -> f64 {
    /// The latent heat of water over the specific heat of a gas, in K.
    const LATENT_RISE: f64 = 2200.0;
    /// The share by which the saturated moisture grows with each kelvin.
    const STEEPNESS: f64 = 0.057;
    if local.condensate <= 0.0 {
        return 0.0;
    }
    // More condensate warms the surface, the more so the more of the resistance lies behind it.
    let (above, below) = (middle.gas_temperature - local.surface, local.surface - middle.water_temperature);
    let warming = LATENT_RISE * below / (below + above * (1.0 + latent * local.condensate / local.sensible));
    (1.0 / (middle.moisture - saturated).max(1e-12) + warming / above) / (1.0 + warming * STEEPNESS * saturated)
}

impl<S: Surface> Channel<'_, S> {
    /// Each property is found for all places in turn, so that the processor works on several places at once.
    pub(super) fn points(&self, middles: &[Middle], water_flow: f64) -> Result<Vec<Point>, Impossible> {
        let gases: Vec<Gas> = middles.iter().map(|middle| self.gas.with_moisture(middle.moisture.max(0.0))).collect();
        let mut points = Vec::with_capacity(middles.len());
        for (&Middle { gas_temperature, moisture, water_temperature, bulk, place }, gas) in middles.iter().zip(&gases) {
            let (gas, gas_flow, water) =
                (gas.properties(gas_temperature), self.dry_flow * (1.0 + moisture), self.water_at(bulk)?);
            points.push(Point {
                gas_temperature,
                gas,
                gas_flow,
                water_temperature,
                water,
                water_flow,
                place,
                wet: None,
            });
        }
        let dew_points: Vec<Option<f64>> = gases.iter().map(|gas| self.condenses.then(|| gas.dew_point())?).collect();
        for ((point, gas), dew_point) in points.iter_mut().zip(&gases).zip(dew_points) {
            point.wet = dew_point.and_then(|dew_point| {
                Condensing::new(gas, dew_point, point.gas_temperature, point.gas.specific_heat, point.water_temperature)
            });
        }
        Ok(points)
    }

    /// A guess may put the water at an impossible temperature, which no settled result has.
    fn water_at(&self, temperature: f64) -> Result<hxlab_fluids::Properties, Impossible> {
        self.supply.water().at(temperature.min(self.supply.gas_in.min(350.0)).max(self.supply.water_in))
    }

    /// One pass down the channel with the condensate `held`, writing how that should `change`.
    pub(super) fn sweep(
        &self,
        gas_out: f64,
        known: Water,
        held: &[Removed],
        change: &mut [Removed],
    ) -> Result<Swept, Impossible> {
        let (Supply { gas_in, water_in, .. }, gas, count) = (*self.supply, &self.gas, held.len() as f64);
        let [condensed, drained] = [0, 1].map(|part| held.iter().map(|zone| zone[part]).sum::<f64>());
        let (entering, leaving) = (gas.moisture(), gas.moisture() - condensed);
        let duty =
            self.dry_flow * (gas.total_enthalpy(gas_in, entering) - gas.total_enthalpy(gas_out, leaving) - drained);
        let (water_flow, water_out) = self.water_side(known, duty)?;

        let (mut middles, mut balances) = (Vec::with_capacity(held.len()), Vec::with_capacity(held.len()));
        let (mut upper_gas, mut upper_moisture, mut upper_water) = (gas_in, entering, water_out);
        let mut upper_enthalpies = (gas.total_enthalpy(gas_in, 0.0), Gas::vapour_enthalpy(gas_in));
        let (mut approach, warming) = ((gas_in - water_out, gas_in), self.dry_flow / duty * (water_out - water_in));
        for (index, [water, heat]) in (1..).zip(held.iter().copied()) {
            let lower_gas = gas_in + (gas_out - gas_in) * f64::from(index) / count;
            let moisture = (upper_moisture - water / 2.0).max(0.0);
            let (dry, vapour) = (gas.total_enthalpy(lower_gas, 0.0), Gas::vapour_enthalpy(lower_gas));
            let sensible = upper_enthalpies.0 - dry + moisture * (upper_enthalpies.1 - vapour);
            let lower_water = upper_water - warming * (sensible + water * upper_enthalpies.1.midpoint(vapour) - heat);
            approach =
                if lower_gas - lower_water < approach.0 { (lower_gas - lower_water, lower_gas) } else { approach };
            let lmtd =
                log_mean((upper_gas - upper_water).max(PINCH / 100.0), (lower_gas - lower_water).max(PINCH / 100.0));
            middles.push(Middle {
                gas_temperature: upper_gas.midpoint(lower_gas),
                moisture,
                water_temperature: (upper_gas.midpoint(lower_gas) - lmtd).max(0.0),
                bulk: upper_water.midpoint(lower_water),
                place: if count > 1.0 { (count - f64::from(index)) / (count - 1.0) } else { 0.0 },
            });
            balances.push(Balance { upper_moisture, lower_gas, sensible });
            (upper_gas, upper_moisture, upper_water) = (lower_gas, upper_moisture - water, lower_water);
            upper_enthalpies = (dry, vapour);
        }

        let (points, mut first_warned) = (self.points(&middles, water_flow)?, None);
        let local = |(zone, point)| {
            let mut notes = Notes::muted();
            let local = self.surface.local(point, &mut notes);
            first_warned = first_warned.or(notes.has_warning().then_some(zone));
            local
        };
        let locals: Vec<Local> = points.iter().enumerate().map(local).collect();
        let lengths = self.condense((&middles, &balances, &locals), held, change);
        Ok(Swept {
            gas_out,
            length: lengths.iter().sum(),
            duty,
            water_flow,
            water_out,
            removed: [condensed, drained],
            points,
            lengths,
            approach,
            first_warned,
        })
    }

    /// Writes how the condensate that is `held` should `change`, and gives the zones' lengths.
    fn condense(
        &self,
        (middles, balances, locals): (&[Middle], &[Balance], &[Local]),
        held: &[Removed],
        change: &mut [Removed],
    ) -> Vec<f64> {
        let gas = &self.gas;
        let saturated = |(balance, local): (&Balance, &Local)| {
            [gas.saturated_moisture(balance.lower_gas), gas.saturated_moisture(local.surface)]
        };
        let saturated: Vec<[f64; 2]> = balances.iter().zip(locals).map(saturated).collect();
        // What the zones above take beyond what they hold, which leaves less for those below.
        let mut taken = 0.0;
        let length = |(zone, change): (usize, &mut Removed)| {
            let (Balance { upper_moisture, sensible, .. }, gas_temperature) =
                (balances[zone], middles[zone].gas_temperature);
            let (local, [water, heat], [at_outlet, at_surface]) = (locals[zone], held[zone], saturated[zone]);
            let mist_enthalpy = water::enthalpy(gas_temperature.min(100.0));
            let latent = Gas::vapour_enthalpy(gas_temperature) - mist_enthalpy;
            let sensitivity = sensitivity(&middles[zone], &local, latent, at_surface);
            let per_sensible = local.condensate / local.sensible * (1.0 - taken * sensitivity).clamp(0.0, 2.0);

            // Vapour beyond saturation forms mist, whose heat the surface must also take by convection.
            let excess = upper_moisture - taken - per_sensible * sensible - at_outlet;
            let mist = if self.condenses && excess > 0.0 { excess / (1.0 + per_sensible * latent) } else { 0.0 };
            let on_the_surface = per_sensible * (sensible + mist * latent);
            // What a zone takes dries its own gas, which is Newton's reason for a shorter step.
            let step = 1.0 / (1.0 + (0.5 * on_the_surface * sensitivity).clamp(0.0, 100.0));
            *change = [
                step * (on_the_surface + mist - water),
                step * (on_the_surface * water::enthalpy(local.surface) + mist * mist_enthalpy - heat),
            ];
            taken += change[0];
            self.dry_flow * (sensible + mist * latent) / local.sensible
        };
        change.iter_mut().enumerate().map(length).collect()
    }

    /// The water's flow and outlet temperature, with its specific heat taken at its mean temperature.
    fn water_side(&self, known: Water, duty: f64) -> Result<(f64, f64), Impossible> {
        let water_in = self.supply.water_in;
        let specific_heat = |outlet: f64| self.water_at(water_in.midpoint(outlet)).map(|water| water.specific_heat);
        match known {
            Water::Both { outlet, flow } => Ok((flow, outlet)),
            Water::Outlet(outlet) => Ok((duty / (specific_heat(outlet)? * (outlet - water_in)), outlet)),
            Water::Flow(flow) => Ok((
                flow,
                (0..10).try_fold(water_in, |outlet, _| {
                    Ok::<_, Impossible>(water_in + duty / (flow * specific_heat(outlet)?))
                })?,
            )),
        }
    }
}
