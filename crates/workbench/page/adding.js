// Adds and removes steps. A step that makes results comes with the tables and plots that show them in the report.

import { button, list, make } from "./elements.js";
import { numericColumns, schemaOf } from "./fields.js";
import { OUTPUTS, edit, idOf, setting, state, upload } from "./session.js";

function freeName(wanted) {
  const isTaken = (name) => state.study.steps.some((step) => step.name === name);
  for (let count = 1; ; count += 1) {
    const name = count === 1 ? wanted : `${wanted}-${count}`;
    if (!isTaken(name)) return name;
  }
}

// The table that a new step most likely takes: that of the step in view, or else the last one of rows.
function likelyTable() {
  const tables = state.study.steps.filter((step) => !OUTPUTS.includes(step.kind) && step.kind !== "fit");
  const chosen = state.study.steps.find((step) => idOf(step) === state.chosen);
  const own = OUTPUTS.includes(chosen?.kind) ? chosen.keys.from : chosen?.name;
  return (tables.find((step) => step.name === own) ?? tables.at(-1))?.name;
}

// `shown` gives, for the step's name, the kinds, names and keys of the steps that go with it.
function add(kind, wanted, keys, shown = () => []) {
  const name = freeName(wanted);
  const steps = [[kind, name, keys], ...shown(name).map(([kind, own, keys]) => [kind, freeName(own), keys])];
  // It goes below the table that it takes and that table's own outputs, so that every later step can take it in turn.
  const all = state.study.steps;
  const source = all.findIndex((step) => step.name === keys.from && !OUTPUTS.includes(step.kind));
  const next = all.find((step, index) => source >= 0 && index > source && !OUTPUTS.includes(step.kind));
  const above = next && !OUTPUTS.includes(kind) ? [next.kind, next.name] : null;
  state.chosen = `${kind}.${name}`;
  edit(...steps.map(([kind, name, keys]) => ({ action: "add", kind, name, keys, above }))).then(() => document.querySelector("main").focus());
}

const table = (title) => (name) => [["write", `${name}-table`, { from: name, title, file: `${name}.csv` }]];

function addSteady(from) {
  const channels = numericColumns(from).filter(({ unit }) => !["s", "min", "h", ""].includes(unit));
  const y = channels.filter(({ unit }) => unit === channels[0].unit).slice(-4).map(({ name }) => name);
  const plot = (name) => ({ from: name, kind: "log", x: "elapsed [min]", y, title: "The log and its steady periods" });
  add("steady", "periods", { from, window: "2 min" }, (name) => [["plot", `${name}-plot`, plot(name)]]);
}

function addFit(from) {
  add("fit", "law", { from, formula: "" }, (name) => [
    ["write", `${name}-equation`, { from: `${name}.goodness`, title: "The fitted law", columns: ["equation", "units", "points", "r_squared"] }],
    ["write", `${name}-table`, { from: name, title: "The law's parameters", file: `${name}.csv`, columns: ["parameter", "estimate", "u_estimate", "lower_95", "upper_95", "notes"] }],
    ["plot", `${name}-plot`, { from: name, kind: "fit", title: "The points and the fitted law", file: `${name}.png` }],
  ]);
}

// Any other kind starts with the keys that it must have, empty.
function addOther(kind, from) {
  const { required = [], properties } = schemaOf({ kind });
  const empty = (key) => (key === "model" ? "exchanger-rate" : properties[key].type === "object" ? {} : "");
  add(kind, kind, { ...Object.fromEntries(required.map((key) => [key, empty(key)])), ...(properties.from && from && { from }) });
}

export function addTables(files) {
  const choose = (name) => (state.chosen = idOf(state.study.steps.find((step) => step.keys.file === name)));
  [...files].forEach((file) => upload(file, "table", choose));
}

export function fileButton(words, more) {
  const chosen = (event) => {
    addTables(event.target.files);
    event.target.value = "";
  };
  return [make("input", { type: "file", multiple: true, hidden: true, onchange: chosen }), button(words, (event) => event.target.previousSibling.click(), more)];
}

export function adders() {
  const from = likelyTable();
  const ofATable = (words, action) => button(words, action, { disabled: !from });
  const own = ["read", "steady", "model", "sweep", "fit", ...OUTPUTS];
  const kinds = Object.entries(state.declarations.schema.properties).filter(([kind, schema]) => schema.additionalProperties?.$ref && kind !== "values" && !own.includes(kind));
  const others = kinds.map(([kind]) => [kind, `${kind}: ${schemaOf({ kind }).description?.split("\n")[0] ?? ""}`]);
  const other = (event) => {
    const kind = event.target.previousSibling.value;
    if (kind) addOther(kind, from);
  };
  return [
    fileButton("Read a file"),
    ofATable("Find steady periods", () => addSteady(from)),
    ofATable("Run a model on a table", () => add("model", "reduced", { from, model: "exchanger-reduce" }, table("The runs and their results"))),
    ofATable("Fit a law", () => addFit(from)),
    ofATable("Draw a plot", () => add("plot", "plot", { from })),
    ofATable("Put a table in the report", () => add("write", "table", { from })),
    button("Calculate one case", () => add("model", "case", { model: "exchanger-rate" }, table("The case and its results"))),
    button("Sweep a model", () => add("sweep", "sweep", { model: "exchanger-rate", vary: {} }, table("The cases and their results"))),
    list([["", "Another kind of step"], ...others], "", () => {}, { "aria-label": "Another kind of step", "data-is-a-draft": true }),
    button("Add that step", other),
    !state.study.steps.some((step) => step.kind === "report") && button("Add a report", () => add("report", "report", { file: ["report.docx", "report.html"] })),
  ];
}

export function remove(step) {
  const showsIt = (own) => OUTPUTS.includes(own.kind) && !OUTPUTS.includes(step.kind) && own.keys.from?.split(".")[0] === step.name;
  const gone = state.study.steps.filter((own) => own === step || showsIt(own));
  const source = state.study.steps.find((own) => own.name === step.keys.from && !OUTPUTS.includes(own.kind));
  state.chosen = source ? idOf(source) : "study";
  const takers = state.study.steps.filter((own) => source && !OUTPUTS.includes(step.kind) && !gone.includes(own) && own.keys.from === step.name);
  edit(...takers.map((own) => setting(own, ["from"], source.name)), ...gone.map(({ kind, name }) => ({ action: "set", path: [kind, name], value: null }))).then(() => document.querySelector("main").focus());
}
