//! A year's saving from a profile of loads, whichever kind of economizer was rated at them.

use hxlab_core::units::Unit;
use hxlab_core::{Figure, Notes};
use hxlab_formula::Outcome;
use hxlab_table::{Column, Table};
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::status::{self, Statuses};
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::Topic;
use crate::engine::uncertainty::{listed, results};
use crate::engine::{formulas, values};
use crate::error::{At, Result, refuse};
use crate::steps::account::Method;
use crate::study::given::{Given, List};
use crate::study::uncertainty::Uncertainty;

const METHOD: Method = Method {
    name: "economics",
    summary: "A year's saving",
    text: "Each load counts for its hours. The fuel saved is the duty over the boiler's efficiency, so all the recovered heat is \
           taken to be of use. The annual saving is the cost of that fuel, less that of the fan's and the pump's energy and the \
           upkeep. The payback is the cost over that saving, and the present value discounts it from the end of each year.",
};
/// Stands for the unit of a sum in any currency.
const MONEY: &str = "money";
const HOURS_IN_A_YEAR: f64 = 8784.0;

/// Adds up a profile of rated loads into a year's heat, fuel, CO₂ and money. Each key is a value, a column or a formula.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Economics {
    /// The rated loads, with `duty` and perhaps `condensate`, `fan_power` and `pump_power`.
    from: String,
    /// The columns whose values tell one unit from another.
    #[serde(default)]
    by: List<String>,
    /// The hours a year at each load. By default the column `hours`.
    hours: Option<Given>,
    /// The efficiency with which the boiler would otherwise give that heat, on the heating value that the price is for.
    boiler_efficiency: Given,
    /// The CO₂ for that fuel's heat, such as "0.2 kg/kWh". By default the column `co2_factor`, if there is one.
    co2_factor: Option<Given>,
    /// The price of a kWh of fuel, in any currency.
    fuel_price_per_kwh: Option<Given>,
    /// The price of a kWh of electricity.
    power_price_per_kwh: Option<Given>,
    /// The cost of the unit, installed.
    cost: Option<Given>,
    /// The cost of its upkeep in each year.
    upkeep: Option<Given>,
    /// Its life in years, for the present value.
    years: Option<Given>,
    /// The real rate of discount in each year, such as "6 %".
    discount_rate: Option<Given>,
    /// Asks for more than `u_NAME` of the results.
    #[serde(default)]
    uncertainty: Uncertainty,
}

/// A table to which formulas add columns.
struct Ledger(Table);

impl Ledger {
    fn has(&self, name: &str) -> bool {
        self.0.position(name).is_some()
    }

    /// Adds the column `name [unit]`, unless a column that its formula needs is missing.
    fn enter(&mut self, heading: &str, needs: &[&str], formula: &str, context: &mut Context<'_>) -> Result<()> {
        if needs.iter().all(|name| self.has(name)) {
            let column = formulas::check_carrying(formula, &self.0, context)?
                .column(&self.0, hxlab_core::units::split_heading(heading).0)
                .0;
            self.0 = self.0.with_column(formulas::headed(column, heading)?)?;
        }
        Ok(())
    }
}

/// A key's figure for each row, in `unit`.
fn each_row(given: &Given, unit: &str, table: &Table, context: &mut Context<'_>) -> Result<Column> {
    let column = match values::number(given, context) {
        Ok(value) => values::repeated(&value, table.rows())?,
        Err(error) if given.0.starts_with('$') => return Err(error),
        Err(_) => {
            let formula = formulas::check_carrying(&given.0, table, context)?;
            let Outcome::Number(_) = formula.outcome() else { refuse!("`{}` is not a number", given.0) };
            formula.column(table, "").0
        }
    };
    if column.numbers()?.iter().any(|value| *value < 0.0) {
        refuse!("it cannot be negative");
    }
    let (column, own) = (column.clone().named(&given.0), column.unit().to_string());
    match (column.unit().is_bare(), unit) {
        (true, "h" | "yr") => Ok(column.labelled(Unit::new(unit))),
        (false, "h") if ["h/yr", "h/a"].contains(&&*own) => Ok(column.labelled(Unit::new(unit))),
        (true, "kg/kWh") => refuse!("give its unit, such as {unit}"),
        (_, MONEY) if own == "%" => {
            refuse!("it is a sum of money, not a share. For a share of the cost, write 0.03 * cost")
        }
        (_, MONEY) => Ok(column.converted(&Unit::new("-"))?.labelled(Unit::default())),
        _ => Ok(column.converted(&Unit::new(unit))?),
    }
}

impl Economics {
    /// What each load gives in a year, and the figures of its unit.
    fn loads(&self, table: &Table, context: &mut Context<'_>) -> Result<Ledger> {
        let column = |name: &str| table.position(name).map(|_| Given(name.into()));
        let (mut columns, mut on_the_gross_value, mut has_own_factor) = (Vec::new(), false, false);
        for (key, given, unit) in [
            ("duty", Some(Given("duty".into())), "W"),
            ("fan_power", column("fan_power"), "W"),
            ("pump_power", column("pump_power"), "W"),
            ("hours", self.hours.clone().or(Some(Given("hours".into()))), "h"),
            ("boiler_efficiency", Some(self.boiler_efficiency.clone()), "-"),
            ("co2_factor", self.co2_factor.clone().or(column("co2_factor")), "kg/kWh"),
            ("fuel_price_per_kwh", self.fuel_price_per_kwh.clone(), MONEY),
            ("power_price_per_kwh", self.power_price_per_kwh.clone(), MONEY),
            ("cost", self.cost.clone(), MONEY),
            ("upkeep", self.upkeep.clone(), MONEY),
            ("years", self.years.clone(), "yr"),
            ("discount_rate", self.discount_rate.clone(), "-"),
        ] {
            let is_a_key = !["duty", "fan_power", "pump_power"].contains(&key);
            let Some(given) = is_a_key.then(|| context.overrides.input(&context.step, key)).flatten().or(given) else {
                continue;
            };
            let cost =
                columns.iter().find(|own: &&Column| own.name() == "cost").filter(|_| table.position("cost").is_none());
            let known = cost.map_or_else(|| Ok(table.clone()), |cost| table.with_column(cost.clone()))?;
            let own = each_row(&given, unit, &known, context).named(key)?.named(key);
            let (least, most) = match key {
                "boiler_efficiency" => (0.2, 1.25),
                "discount_rate" => (0.0, 0.5),
                "co2_factor" => (0.0, 2.0),
                _ => (0.0, f64::INFINITY),
            };
            match own.numbers()?.iter().find(|value| **value < least || **value > most) {
                Some(value) if key == "co2_factor" => {
                    refuse!(at key; "{key} is {} kg/kWh, but fuels have 0.2 to 0.4. Is it in kg/GJ or g/kWh?", Figure(*value))
                }
                Some(value) if *value > most => {
                    refuse!(at key; "{key} is {0}. For per cent, write {0} %", Figure(*value))
                }
                Some(value) => refuse!(at key; "{key} is {} %, which no boiler has", Figure(100.0 * value)),
                None => {}
            }
            on_the_gross_value |= key == "boiler_efficiency" && given.0.contains("gross_efficiency");
            has_own_factor |= key == "co2_factor" && given.0 != key;
            columns.push(own);
        }
        // A contact unit that evaporates water has a condensate below zero.
        columns.extend(table.column("condensate").ok().map(|own| own.converted(&Unit::new("kg/s"))).transpose()?);
        let mut ledger = Ledger(Table::new(columns)?);
        if ledger.has("co2_factor") && !has_own_factor && on_the_gross_value {
            // The column is on the lower heating value.
            let factor = Given("co2_factor * gross_efficiency / efficiency".into());
            ledger.0 = ledger
                .0
                .with_column(each_row(&factor, "kg/kWh", table, context).named("co2_factor")?.named("co2_factor"))?;
        } else if ledger.has("co2_factor") && !has_own_factor && self.boiler_efficiency.0 != "efficiency" {
            context.say("the column co2_factor is taken to be on the same heating value as boiler_efficiency. `boiler-efficiency` gives it on the lower one");
        }
        if ledger.has("years") != ledger.has("discount_rate") {
            refuse!("a present value needs both years and discount_rate");
        }
        ledger.enter("annual_heat [MWh]", &[], "duty * hours", context)?;
        ledger.enter("annual_fuel_saved [MWh]", &[], "annual_heat / boiler_efficiency", context)?;
        ledger.enter("annual_co2_saved [t]", &["co2_factor"], "annual_fuel_saved * co2_factor", context)?;
        ledger.enter("annual_condensate [t]", &["condensate"], "condensate * hours", context)?;
        ledger.enter("annual_fan_energy [MWh]", &["fan_power"], "fan_power * hours", context)?;
        ledger.enter("annual_pump_energy [MWh]", &["pump_power"], "pump_power * hours", context)?;
        let machines = ["annual_fan_energy", "annual_pump_energy"].into_iter().filter(|name| ledger.has(name));
        let charges: Vec<String> = machines.map(|name| format!(" - power_price_per_kwh * {name} / 1[kWh]")).collect();
        let is_charged = ledger.has("power_price_per_kwh");
        if ledger.has("fuel_price_per_kwh") && (charges.len() < 2 || !is_charged) {
            context.say("the fan and the pump are charged only with power_price_per_kwh and the columns fan_power and pump_power");
        }
        let saving = format!(
            "fuel_price_per_kwh * annual_fuel_saved / 1[kWh]{}",
            if is_charged { charges.concat() } else { String::new() }
        );
        ledger.enter("annual_saving", &["fuel_price_per_kwh"], &saving, context)?;
        Ok(ledger)
    }
}

fn place(table: &Table, row: usize) -> String {
    table.place(row).unwrap_or_else(|| format!("row {}", row + 1))
}

/// Why a unit's year cannot be added up, if it cannot.
fn fault(table: &Table, loads: &Table, rows: &[u32]) -> Option<String> {
    let cells = |column: &Column| {
        rows.iter().filter_map(|row| column.values().map(|values| values[*row as usize])).collect::<Vec<_>>()
    };
    for column in loads.columns() {
        let (name, cells) = (column.name(), cells(column));
        if let Some(at) = cells.iter().position(|value| !value.is_finite()) {
            let row = rows[at] as usize;
            let why = table.column("notes").map_or("", |notes| notes.text(row));
            return Some(
                format!("{} has no {name}, so the year is not known. {why}", place(table, row)).trim_end().into(),
            );
        }
        if ["cost", "upkeep", "years", "discount_rate"].contains(&name)
            && cells.iter().any(|value| (value - cells[0]).abs() > 1e-9 * cells[0])
        {
            return Some(format!("{name} differs from load to load. Tell the units apart with `by`"));
        }
        if name == "hours" && cells.iter().sum::<f64>() > HOURS_IN_A_YEAR {
            return Some(format!(
                "the hours add up to {}, more than a year has. Tell the units apart with `by`",
                Figure(cells.iter().sum())
            ));
        }
    }
    None
}

impl Step for Economics {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        context.hand_on(METHOD);
        let table = context.whole(&context.source(&self.from)?)?;
        let (keys, Ledger(loads)) = (table.select(&self.by).at("by")?, self.loads(&table, context)?);
        let groups = keys.groups()?;
        let faults: Vec<Option<String>> = groups.iter().map(|rows| fault(&table, &loads, rows)).collect();
        // What belongs to the unit is taken once, and what belongs to a load is summed.
        let gathered = |column: &Column, most: usize| {
            let weights: Vec<Vec<(u32, f64)>> =
                groups.iter().map(|rows| rows.iter().take(most).map(|row| (*row, 1.0)).collect()).collect();
            let values = column.values().unwrap_or_default();
            let sum = |(rows, fault): (&Vec<(u32, f64)>, &Option<String>)| {
                if fault.is_some() { f64::NAN } else { rows.iter().map(|(row, _)| values[*row as usize]).sum() }
            };
            Column::of_numbers(column.name(), column.unit().clone(), weights.iter().zip(&faults).map(sum).collect())
                .with_sources(column.sources().map(|own| own.gathered(weights)))
        };
        let of_the_year = loads.columns().iter().filter_map(|column| match column.name() {
            "cost" | "upkeep" | "years" | "discount_rate" => Some(gathered(column, 1)),
            name => (name == "hours" || name.starts_with("annual_")).then(|| gathered(column, usize::MAX)),
        });
        let mut year = Ledger(Table::new(of_the_year.collect())?);
        year.enter("annual_saving", &["annual_saving", "upkeep"], "annual_saving - upkeep", context)?;
        year.enter("payback [yr]", &["annual_saving", "cost"], "1[yr] * cost / sqrt(annual_saving)^2", context)?;
        let annuity = "(1 - (1 + discount_rate + 1e-9)^(-years / 1[yr])) / (discount_rate + 1e-9)";
        year.enter(
            "present_value",
            &["annual_saving", "cost", "years"],
            &format!("annual_saving * {annuity} - cost"),
            context,
        )?;

        let (mut statuses, warned) = (Statuses::default(), status::warned(&table));
        let [savings, paybacks, upkeeps] =
            ["annual_saving", "payback", "upkeep"].map(|name| year.0.column(name).ok().and_then(Column::values));
        for (index, (rows, fault)) in groups.iter().zip(&faults).enumerate() {
            let mut notes = Notes::new();
            let own: Vec<usize> =
                rows.iter().map(|row| *row as usize).filter(|row| warned.binary_search(row).is_ok()).collect();
            let mut said = status::Said::default();
            for row in own {
                let news = said.news(table.column("notes").map_or("", |notes| notes.text(row)));
                if !news.is_empty() {
                    notes.warn(format_args!("at {}, {news}", place(&table, row)));
                }
            }
            if paybacks.is_some_and(|years| years[index] > 0.0 && years[index] < 0.1) {
                notes.warn(format_args!("the unit pays back within weeks. Are the prices those of a kWh?"));
            }
            if upkeeps.zip(savings).is_some_and(|(upkeeps, savings)| {
                upkeeps[index] > 0.0 && upkeeps[index] < 0.5 && savings[index] > 100.0
            }) {
                notes.warn(format_args!(
                    "upkeep is a sum of money, and next to none. For a share of the cost, write 0.03 * cost"
                ));
            }
            if savings.is_some_and(|savings| savings[index] <= 0.0) {
                notes.warn(format_args!("the unit never pays back"));
            }
            match fault {
                Some(fault) => statuses.failed(fault, || None),
                None => statuses.done(&notes),
            }
        }
        let mut result = keys.take(&groups.iter().map(|rows| rows[0]).collect::<Vec<_>>())?;
        let shown: Vec<&Column> = year
            .0
            .columns()
            .iter()
            .filter(|column| !["upkeep", "years", "discount_rate"].contains(&column.name()))
            .collect();
        for column in &shown {
            result = listed::with_column(&result, (*column).clone())?;
        }
        let (status_columns, counts) = statuses.finish();
        context.tally(Topic::Status).record(0, counts);
        let result = result.with_columns(result.columns().iter().cloned().chain(status_columns).collect())?;
        results::reported(
            Stream::of(result),
            &shown.iter().map(|column| column.name()).collect::<Vec<_>>(),
            &self.uncertainty,
            context,
        )
        .map(Some)
    }
}
