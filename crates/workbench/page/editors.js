// The form of each kind of step. A kind that has none of its own gets a field for each of its keys.

import { button, field, list, make, textBox } from "./elements.js";
import { columnChoices, columnTicks, furtherFields, keyField, numericColumns } from "./fields.js";
import { modelForm } from "./model.js";
import { quoted, renamings } from "./renaming.js";
import { asList, columnsOf, edit, foundFor, set, setting, show, state, upload } from "./session.js";

// What has been chosen on the page but is not in the study, by the step's name.
const lastWindows = new Map();
const halfChosenLaws = new Map();

const fieldsOf = (step, keys) => keys.map((key) => keyField(step, [key]));

function readForm(step) {
  const row = ({ name, unit }) => {
    const original = step.keys.rename?.[name] ?? name;
    const rename = (fresh) => {
      const stated = step.keys.units?.[name];
      fresh ||= original;
      if (columnsOf(step.name).some((column) => column.name === fresh)) return show({ notice: `There is a column called ${fresh} already.` });

      edit(
        setting(step, ["rename", name], ""), setting(step, ["rename", fresh], fresh === original ? "" : original),
        setting(step, ["units", name], ""), setting(step, ["units", fresh], stated),
        ...renamings(step, name, fresh),
      );
    };
    return make("div", { class: "row" },
      textBox(name, rename, { "aria-label": `${original}: name` }),
      textBox(step.keys.units?.[name] ?? unit, (own) => set(step, ["units", name], own), { class: "narrow", placeholder: "no unit", "aria-label": `${original}: unit` }));
  };
  const swap = (event) => event.target.files[0] && upload(event.target.files[0], "replacement", (name) => set(step, ["file"], name));
  // While a correction keeps the file from being read, its columns are not known, so the corrections themselves are shown.
  const columns = columnsOf(step.name);
  return [
    keyField(step, ["file"]),
    field("Use another file instead", make("input", { type: "file", onchange: swap }), "The names, the units and the later steps stay as they are."),
    columns.length > 0
      ? make("fieldset", {}, make("legend", {}, "Columns"), make("small", {}, "Correct any name or unit. A unit says what the numbers are in, and converts nothing."), columns.map(row))
      : fieldsOf(step, ["rename", "units"]),
    furtherFields(step, ["file", "rename", "units"]),
  ];
}

function periodRows(step) {
  const windows = () => asList(step.keys.windows);
  const row = (window, index) => {
    const ends = window.split("..");
    const change = (side) => (text) => set(step, ["windows"], windows().with(index, windows()[index].split("..").with(side, text).join("..")));
    const box = (side, words) => textBox(ends[side], change(side), { "aria-label": `Period ${index + 1}: ${words}` });
    const remove = () => set(step, ["windows"], windows().toSpliced(index, 1));
    return make("div", { class: "row" }, box(0, "from"), "to", box(1, "to"), button("Remove", remove, { "aria-label": `Period ${index + 1}: remove`, disabled: windows().length < 2 }));
  };
  return make("fieldset", {}, make("legend", {}, "Periods"), make("small", {}, "Write times as the plot has them, as in 600s or 10min."), windows().map(row),
    make("div", { class: "row" },
      button("Add a period", () => set(step, ["windows"], [...windows(), windows().at(-1)])),
      button("Search again", () => edit(setting(step, ["windows"], ""), setting(step, ["window"], lastWindows.get(step.name) ?? "2 min")))));
}

function steadyForm(step) {
  const [found, bands] = [foundFor(step).windows ?? [], columnsOf(`${step.name}.bands`)];
  const used = (name) => bands.slice(1, 3).map((column) => column.cells[bands[0].cells.indexOf(name)] ?? "").join(" ").trim();
  // Only the channels that have a band are watched, so the first that is given brings the proposed ones along.
  const change = (name) => (text) => {
    const proposed = step.keys.bands ? [] : (bands[0]?.cells ?? []).filter((own) => own !== name && used(own));
    edit(...proposed.map((own) => setting(step, ["bands", own], used(own))), setting(step, ["bands", name], text));
  };
  const band = ({ name }) =>
    make("div", { class: "row" }, make("label", {}, name), textBox(step.keys.bands?.[name], change(name), { placeholder: used(name) || "not watched", "aria-label": `${name}: band` }));
  const byHand = () => {
    lastWindows.set(step.name, step.keys.window);
    edit(setting(step, ["window"], ""), setting(step, ["windows"], found));
  };
  const plot = state.study.steps.find((own) => own.kind === "plot" && own.keys.from === step.name && own.keys.kind === "log");
  return [
    keyField(step, ["from"]),
    plot && columnTicks(plot, "y", "Channels to plot", numericColumns(step.keys.from), "They must be of one kind, such as temperatures."),
    step.keys.windows ? periodRows(step) : [
      keyField(step, ["window"], undefined, "Least duration"),
      button("Adjust these periods by hand", byHand, { disabled: found.length === 0 }),
      make("fieldset", {}, make("legend", {}, "Bands"),
        make("small", {}, "How far a channel may stray from its mean, as in 0.1 K or 2 %. Grey ones are proposed from the log's noise. Once you change one, a channel whose box is empty is not watched."),
        numericColumns(step.keys.from).map(band)),
    ],
    furtherFields(step, ["from", "window", "windows", "bands"]),
  ];
}

const LAWS = [["power(X)", "A power law, y = C xⁿ"], ["line(X)", "A straight line"], ["poly(X, 2)", "A parabola"]];

function fitForm(step) {
  const [, y, law, x, degree] = /^`?([^`~]*?)`? ~ (power|line|poly)\(`?([^`]*?)`?(, 2)?\)$/.exec(step.keys.formula ?? "") ?? [];
  const now = { y, x, law: law && `${law}(X${degree ?? ""})`, ...halfChosenLaws.get(step.name) };
  const columns = numericColumns(step.keys.from);
  const change = (part) => (own) => {
    const { y, x, law = LAWS[0][0] } = Object.assign(now, { [part]: own });
    halfChosenLaws.set(step.name, y && x ? {} : now);
    if (y && x) set(step, ["formula"], `${quoted(y)} ~ ${law.replace("X", () => quoted(x))}`);
  };
  return [
    keyField(step, ["from"]),
    field("Result", list(columnChoices(columns), now.y, change("y"))),
    field("Against", list(columnChoices(columns), now.x, change("x"))),
    field("Law", list(LAWS, now.law, change("law"))),
    fieldsOf(step, ["formula", "skip_warnings"]),
    furtherFields(step, ["from", "formula", "skip_warnings"]),
  ];
}

function plotForm(step) {
  const isOfAFit = state.study.steps.some((own) => own.kind === "fit" && own.name === step.keys.from);
  const columns = columnsOf(step.keys.kind === "log" ? `${step.keys.from}.log` : step.keys.from).filter(({ name }) => !name.startsWith("u_"));
  const along = columns.filter((column) => column.is_a_number || column.is_a_time);
  return [
    fieldsOf(step, ["from", "kind", "title"]),
    !isOfAFit && [
      field("Horizontal axis", list(columnChoices(along), step.keys.x, (name) => set(step, ["x"], name))),
      columnTicks(step, "y", "Vertical axis", along),
    ],
    columnTicks(step, "logarithmic", "Logarithmic axes", [{ name: "x" }, { name: "y" }]),
    furtherFields(step, ["from", "kind", "title", "logarithmic", ...(isOfAFit ? [] : ["x", "y"])]),
  ];
}

function writeForm(step) {
  const names = columnsOf(step.keys.from).map((column) => column.name);
  const withUncertainty = (name) => [name, `u_${name}`].filter((own) => names.includes(own));
  const columns = columnsOf(step.keys.from).filter(({ name }) => !name.startsWith("u_") || !names.includes(name.slice(2)));
  const hint = "They stand in the order in which you tick them, each with its uncertainty. Without any tick, all are shown.";
  return [fieldsOf(step, ["from", "title"]), columnTicks(step, "columns", "Columns", columns, hint, withUncertainty), furtherFields(step, ["from", "title"])];
}

function reportForm(step) {
  const chosen = (event) => event.target.files[0] && upload(event.target.files[0], "picture", (name) => set(step, ["logo"], name));
  const summary = make("textarea", { rows: 5, value: step.keys.summary, onchange: (event) => set(step, ["summary"], event.target.value.trim()) });
  return [
    keyField({ keys: state.study.settings }, ["title"]),
    fieldsOf(step, ["author", "date", "fields"]),
    field("Logo", make("input", { type: "file", accept: ".png,.jpg,.jpeg", onchange: chosen }), step.keys.logo),
    field("Summary", summary, "Your own words, with which the report opens."),
    furtherFields(step, ["author", "date", "fields", "summary"]),
  ];
}

export function studyForm() {
  const { settings, text } = state.study;
  const replace = (event) => edit({ action: "replace", from: text, to: event.target.value });
  return [
    fieldsOf({ keys: settings }, ["title", "output", "ambient", "csv", "values"]),
    field("The study's text", make("textarea", { class: "code", rows: 24, spellcheck: "false", value: text, onchange: replace }), "This is the file that the forms edit, and that hxlab run runs."),
  ];
}

const FORMS = { read: readForm, steady: steadyForm, model: modelForm, sweep: modelForm, fit: fitForm, plot: plotForm, write: writeForm, report: reportForm };

export const formOf = (step) => (Object.hasOwn(FORMS, step.kind) ? FORMS[step.kind](step) : furtherFields(step, [], true));
