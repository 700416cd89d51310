// What a step has made: its messages, plots and tables.

import { make } from "./elements.js";
import { OUTPUTS, columnsOf, foundFor, idOf, state, tableOf } from "./session.js";

const MOST_NOTES = 12;

function grid(table, words, isProse) {
  if (!table) return null;
  const { columns } = table;
  const cellsOf = (wanted) => columns.find(({ name }) => name === wanted)?.cells ?? [];
  const [flags, notes] = [cellsOf("status"), cellsOf("notes")];
  const troubled = flags.flatMap((flag, index) => (["warning", "failed"].includes(flag) && notes[index] ? [index] : []));
  const note = (index) => make("li", {}, `Row ${index + 1}, ${flags[index]}: ${notes[index]}`);
  const look = (column) => ({ class: !column.is_a_number && "text" });
  const heading = (column) => make("th", { scope: "col", title: column.words, ...look(column) }, column.name, make("small", {}, column.shown_unit));
  const cell = (row) => (column) => make("td", look(column), column.cells[row]);
  const count = columns[0]?.cells.length ?? 0;
  const row = (_, index) => make("tr", { class: ["warning", "failed"].find((flag) => flag === flags[index]) }, columns.map(cell(index)));
  // A single case is easier to read downwards.
  const line = (column) => make("tr", {}, make("td", { class: "text" }, column.words), cell(0)(column), make("td", { class: "text" }, column.shown_unit));
  const parts = table.rows === 1
    ? make("tbody", {}, columns.filter((column) => column.cells[0] !== "").map(line))
    : [make("thead", {}, make("tr", {}, columns.map(heading))), make("tbody", {}, Array.from({ length: count }, row))];
  return make("section", {}, make("h3", {}, words),
    make("div", { class: "scroller", tabindex: 0, role: "region", "aria-label": words }, make("table", { class: (isProse || table.rows === 1) && "wrapped" }, parts)),
    count < table.rows && make("small", {}, `The first ${count} of ${table.rows} rows.`),
    table.rows > 1 && troubled.length > 0 && make("ul", { class: "notes" }, troubled.slice(0, MOST_NOTES).map(note), troubled.length > MOST_NOTES && make("li", {}, "The notes column has more.")));
}

function picture(step) {
  const { svg } = foundFor(step);
  return svg && make("img", { alt: step.keys.title ?? step.name, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
}

// The messages that a step's name leads, with the indented examples that follow each.
function messages(step) {
  let isOwn = false;
  const own = (state.preview?.messages ?? []).filter((line) => (isOwn = line.startsWith(" ") ? isOwn : line.startsWith(`${step.name}: `)));
  return own.length > 0 && make("p", { class: "said" }, own.map((line) => line.replace(`${step.name}: `, "")).join("\n"));
}

export function faultyStep() {
  const found = state.preview?.steps?.[state.preview.fault?.position];
  return found && idOf(found);
}

export function fault() {
  const message = state.study.fault ?? state.saved?.fault?.message ?? state.preview?.fault?.message;
  // The place in the file is of no use beside the step's own form.
  return message && make("p", { class: "fault", role: "alert" }, faultyStep() === state.chosen ? message.replace(/^.*?: in \[.*?\]: /, "") : message);
}

export function savedFiles() {
  const link = (path, index) => make("li", {}, make("a", { href: `saved/${index}/${encodeURIComponent(path.split(/[\\/]/).at(-1))}`, target: "_blank" }, path));
  return state.saved?.files && make("section", { id: "saved" }, make("h3", {}, "Saved in the study's folder"), make("ul", {}, state.saved.files.map(link)));
}

function ofTheReport(step) {
  const { warnings } = foundFor(step);
  const shown = state.study.steps.filter((own) => own !== step && OUTPUTS.includes(own.kind));
  return [
    warnings && [make("h3", {}, "Warnings"), warnings.length > 0 ? make("ol", {}, warnings.map((words) => make("li", {}, words))) : make("p", {}, "There are no warnings.")],
    shown.map((own) => (own.kind === "plot" ? picture(own) : grid(foundFor(own).table, own.keys.title ?? own.name))),
  ];
}

// A model's results come first, behind the columns that tell its rows apart.
function ofAModel(step) {
  const table = tableOf(step.name);
  if (!table) return null;
  const given = columnsOf(step.keys.from).map(({ name }) => name);
  const made = table.columns.filter(({ maker, name }) => maker && !given.includes(name)).map(({ name }) => name);
  const isShown = ({ name }, index) => index === 0 || name in (step.keys.vary ?? {}) || [...made, "status", "notes"].includes(name.replace(/^u_/, ""));
  const others = table.columns.filter((column, index) => index === 0 || !isShown(column, index));
  return [grid({ ...table, columns: table.columns.filter(isShown) }, "Results"), others.length > 1 && grid({ ...table, columns: others }, "Inputs and other columns")];
}

export function resultsOf(step) {
  if (step.kind === "report") return ofTheReport(step);
  if (OUTPUTS.includes(step.kind)) return [messages(step), picture(step), grid(foundFor(step).table, step.keys.title ?? "The table")];
  const plots = state.study.steps.filter((own) => own.kind === "plot" && own.keys.from === step.name);
  return [
    messages(step),
    plots.map(picture),
    step.keys.model ? ofAModel(step) : grid(tableOf(step.name), "The table"),
    grid(tableOf(`${step.name}.findings`), "How the file was read", true),
    grid(tableOf(`${step.name}.goodness`), "How well it fits"),
  ];
}
