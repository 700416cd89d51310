// A field for any key of any step, made from the schema of a pipeline.

import { field, list, make, sentence, textBox, tick } from "./elements.js";
import { asList, columnsOf, edit, set, setting, state, tablesAbove } from "./session.js";

const definition = (reference) => state.declarations.schema.definitions[reference.split("/").at(-1)];

// The schema of a key, with its references followed and its choice of null dropped.
function resolved(schema) {
  const inner = schema.allOf?.[0] ?? (schema.anyOf?.at(-1).type === "null" ? schema.anyOf[0] : null);
  if (inner) return { ...resolved(inner), description: schema.description };
  return schema.$ref ? { ...resolved(definition(schema.$ref)), name: schema.$ref.split("/").at(-1) } : schema;
}

export function schemaOf(step) {
  const { schema } = state.declarations;
  return step.kind ? resolved(schema.properties[step.kind]?.additionalProperties ?? {}) : schema;
}

const valueAt = (step, path) => path.reduce((keys, key) => keys?.[key], step.keys);
const isPlain = (value) => asList(value).every((item) => typeof item !== "object");
const asNumber = (text) => (text !== "" && Number.isFinite(Number(text)) ? Number(text) : text);
const hintOf = (schema) => schema.description?.replaceAll("`", "").replaceAll("\n", " ");

function pairs(step, path, schema, words) {
  const convert = resolved(schema.additionalProperties).type === "number" ? asNumber : String;
  const row = ([key, value]) =>
    make("div", { class: "row" }, make("label", {}, key), textBox(value, (text) => set(step, [...path, key], convert(text)), { "aria-label": `${words}: ${key}` }));
  const add = (event) => {
    const [key, value] = event.target.parentElement.querySelectorAll("input");
    if (key.value.trim() && value.value.trim()) set(step, [...path, key.value.trim()], convert(value.value.trim()));
  };
  const blank = (part) => make("input", { type: "text", placeholder: part, "aria-label": `${words}: new ${part}`, "data-is-a-draft": true, onchange: add });
  const entries = Object.entries(valueAt(step, path) ?? {});
  return make("fieldset", {}, make("legend", {}, words), make("small", {}, hintOf(schema)), entries.map(row),
    make("div", { class: "row", id: `new-${path.join("-")}-${entries.length}` }, blank("name"), blank("value")));
}

export function keyField(step, path, declared = schemaOf(step).properties[path[0]], words = sentence(path.at(-1))) {
  const [schema, value] = [resolved(declared), valueAt(step, path)];
  const [types, hint] = [asList(schema.type), hintOf(schema)];
  // A key that a step must have stays in the file, even while it is empty.
  const isNeeded = path.length === 1 && schemaOf(step).required?.includes(path[0]);
  const change = (own) => edit({ ...setting(step, path, own), ...(isNeeded && { value: own }) });
  if (path.at(-1) === "from" && isPlain(value) && !schema.name?.startsWith("List")) {
    return field("Table", list([...(isNeeded ? [] : [["", "None: a single case"]]), ...tablesAbove(step).map((name) => [name])], value, change));
  }
  if (schema.properties) {
    const inner = Object.entries(schema.properties).map(([key, own]) => keyField(step, [...path, key], own, `${words}: ${key.replaceAll("_", " ")}`));
    return make("details", {}, make("summary", {}, words), inner);
  }
  if (schema.additionalProperties && Object.values(value ?? {}).every((own) => typeof own !== "object") && !resolved(schema.additionalProperties).properties) {
    return pairs(step, path, schema, words);
  }
  const holdsTables = schema.additionalProperties || schema.name === "ListOfLayer" || schema.items;
  if (!isPlain(value) || holdsTables) return value !== undefined && make("p", { class: "hint" }, `${words} is edited in the study's text.`);
  if (types.includes("boolean")) return make("div", { class: "field" }, tick(words, Boolean(value), change), make("small", {}, hint));
  const choices = schema.oneOf?.map((own) => [own.const, `${own.const}: ${hintOf(own)}`]) ?? schema.enum?.map((own) => [own]);
  if (choices) return field(words, list([["", "The default"], ...choices], value, change), hint);
  if (schema.name?.startsWith("List")) {
    const lines = (event) => change(event.target.value.split("\n").map((line) => line.trim()).filter(Boolean));
    const box = make("textarea", { rows: Math.max(1, asList(value).length), value: asList(value).join("\n"), onchange: lines });
    return field(words, box, `${hint ?? ""} Write one on each line.`);
  }
  const isANumber = !types.includes("string");
  return field(words, textBox(value, (text) => change(isANumber ? asNumber(text) : text)), hint);
}

// The fields of all keys but these, folded away.
export function furtherFields(step, shown, isOpen = false) {
  const keys = Object.keys(schemaOf(step).properties ?? {}).filter((key) => !shown.includes(key));
  const rank = (key) => (key === "from" ? 0 : schemaOf(step).required?.includes(key) ? 1 : 2);
  const fields = keys.sort((one, other) => rank(one) - rank(other)).map((key) => keyField(step, [key]));
  return isOpen ? fields : make("details", {}, make("summary", {}, "More settings"), fields);
}

export const numericColumns = (name) => columnsOf(name).filter((column) => column.is_a_number && !column.name.startsWith("u_"));
export const columnChoices = (columns) => columns.map(({ name, shown_unit }) => [name, shown_unit ? `${name} [${shown_unit}]` : name]);

// A tick for each column, which puts it in the list at `key`. What is listed in another way, as with a unit, is left alone.
export function columnTicks(step, key, words, columns, hint, along = (name) => [name]) {
  const nameOf = (entry) => (entry.name ?? entry).split(/ \[| ±| \+-/)[0];
  const change = (name) => (isWanted) => {
    const others = asList(step.keys[key]).filter((entry) => !along(name).includes(nameOf(entry)));
    set(step, [key], isWanted ? [...others, ...along(name)] : others);
  };
  const listed = asList(step.keys[key]).map(nameOf);
  // A name that the table no longer has must still have a tick, by which it can be taken out.
  const offered = columns.flatMap(({ name }) => along(name));
  const names = [...columns.map(({ name }) => name), ...new Set(listed.filter((name) => !offered.includes(name)))];

  return make("fieldset", {}, make("legend", {}, words), hint && make("small", {}, hint),
    make("div", { class: "ticks" }, names.map((name) => tick(name, listed.includes(name), change(name)))));
}
