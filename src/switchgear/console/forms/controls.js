// Turns an input type into controls. Each is { element, read }, and `read` gives undefined for one left blank.

import { fill, h } from "../core/dom.js";
import { unwrap } from "../core/schema.js";
import { session } from "../core/session.js";
import { fullDay, inMarketZone } from "../core/time.js";
import { words } from "../core/words.js";

const INPUT_TYPES = { Date: "date", DateTime: "datetime-local", Int: "number", Float: "number" };
const PARSERS = { DateTime: inMarketZone, Int: Number, Float: Number, Boolean: (text) => text === "true" };
const LONG_TEXT = ["terms", "notes", "note", "validation", "instructions"];
const ROLE_OF_DUNS = {
  distributionCompany: "DISTRIBUTION_COMPANY",
  certifiedWith: "DISTRIBUTION_COMPANY",
  firm: "ENGINEERING_FIRM",
};

let serial = 0;

// A browser's date picker opens on the real day, which a sandbox has usually left.
function help({ description }, type) {
  const today = type.name === "Date" && session.market.sandbox && ` Here it is ${fullDay(session.market.today)}.`;
  return [description?.replaceAll("`", ""), today];
}

function choicesFor(field, type) {
  if (type.kind === "ENUM") return type.enumValues.map(({ name }) => [name, words(name)]);
  if (type.name === "Boolean")
    return [
      ["true", "Yes"],
      ["false", "No"],
    ];
  if (type.name !== "Duns" || field.name === "duns") return null;
  const role = ROLE_OF_DUNS[field.name];
  return session.participants.filter((each) => !role || each.role === role).map((each) => [each.duns, each.name]);
}

function inputFor(field, type, value, attributes) {
  const choices = choicesFor(field, type);
  if (choices) {
    const option = ([each, label]) =>
      h("option", { value: each, selected: [value].flat().map(String).includes(each) }, label);
    return h(
      "select",
      { ...attributes, multiple: type.isList },
      !type.isList && h("option", { value: "" }),
      choices.map(option),
    );
  }
  if (type.isList)
    return h("input", {
      ...attributes,
      value: value?.join(", "),
      placeholder: type.name === "Date" ? "YYYY-MM-DD, YYYY-MM-DD" : "Separate with commas",
    });
  if (LONG_TEXT.includes(field.name)) return h("textarea", { ...attributes, rows: 4 }, value);
  const shown = type.name === "DateTime" ? value?.slice(0, 16) : value;
  return h("input", {
    ...attributes,
    type: INPUT_TYPES[type.name] ?? "text",
    value: shown,
    autocomplete: "off",
    inputmode: type.name === "Decimal" && "decimal",
  });
}

function leaf(field, type, { path, value, required }) {
  const id = `field-${++serial}`;
  const input = inputFor(field, type, value, { id, name: path, required, "aria-describedby": `${id}-help` });
  const parse = PARSERS[type.name] ?? String;
  const read = () => {
    if (!type.isList) return input.value.trim() ? parse(input.value.trim()) : undefined;
    const items = input.multiple ? [...input.selectedOptions].map((each) => each.value) : input.value.split(",");
    const given = items.map((each) => each.trim()).filter(Boolean);
    return given.length ? given.map(parse) : undefined;
  };
  const label = h("label", { for: id, class: required && "required" }, words(field.name));
  return {
    read,
    element: h(
      ".field",
      { class: input.rows && "wide" },
      label,
      input,
      h("small", { id: `${id}-help` }, help(field, type)),
    ),
  };
}

function repeated(field, type, place, form) {
  const rows = [];
  const list = h("div");
  const add = (value) => {
    rows.push(group(type.inputFields, { path: `${place.path}.${rows.length}`, value, required: false }, form));
    list.append(h(".repeat", rows.at(-1).element));
  };
  (place.value ?? [{}]).forEach(add);
  const read = () => {
    const given = rows.map((row) => row.read()).filter(Boolean);
    return given.length ? given : undefined;
  };
  return { read, element: [list, h("button.button.small", { type: "button", onclick: () => add({}) }, "Add another")] };
}

/** A point is named by ESI ID or by account, and each market has its usual way. */
function pointKey(field, type, place, form) {
  const usual = place.value ? Object.keys(place.value)[0] : session.market.hasAgent ? "esiId" : "account";
  const ways = type.inputFields.map((way) => ({
    name: way.name,
    ...control(way, { path: `${place.path}.${way.name}`, value: place.value?.[way.name], required: true }, form),
  }));
  const slot = h(".way");
  const choice = h(
    "select",
    { id: `field-${++serial}`, onchange: () => fill(slot, chosen().element) },
    ways.map(({ name }) => h("option", { value: name, selected: name === usual }, words(name))),
  );
  const chosen = () => ways.find(({ name }) => name === choice.value);
  fill(slot, chosen().element);
  const label = h("label", { for: choice.id }, `${words(field.name)}, named by`);
  return { read: () => ({ [choice.value]: chosen().read() }), element: [h(".field", label, choice), slot] };
}

function control(field, place, form) {
  const type = unwrap(field);
  if (type.kind !== "INPUT_OBJECT") return leaf(field, type, place);
  if (type.name === "ServicePointKey") return pointKey(field, type, place, form);
  const inner = type.isList ? repeated(field, type, place, form) : group(type.inputFields, place, form);
  return {
    read: inner.read,
    isGroup: true,
    element: h("fieldset.wide", h("legend", words(field.name)), inner.element),
  };
}

/** The fields that must be given, that are filled in, or that the form `shows`, come first. The rest are folded away. */
export function group(fields, { path, value, required }, form) {
  const parts = fields.map((field) => {
    const own = path ? `${path}.${field.name}` : field.name;
    const isNeeded = (unwrap(field).required && field.defaultValue === null) || form.needs.includes(own);
    const place = { path: own, value: value?.[field.name] ?? undefined, required: required && isNeeded };
    const isFilled = typeof place.value === "string" && !path;
    const isShown = own !== "reference" && (isNeeded || isFilled || form.shows.includes(own));
    return { name: field.name, isShown, ...control(field, place, form) };
  });
  const ordered = parts.toSorted((a, b) => Boolean(a.isGroup) - Boolean(b.isGroup));
  const [shown, folded] = [true, false].map((wanted) =>
    ordered.filter((each) => each.isShown === wanted).map((each) => each.element),
  );
  const more = folded.length > 0 && h("details", h("summary", "More"), h(".fields", folded));
  const read = () => {
    const given = parts.map((each) => [each.name, each.read()]).filter(([, each]) => each !== undefined);
    return given.length ? Object.fromEntries(given) : undefined;
  };
  return { read, element: [h(".fields", shown), more] };
}

/** Opens whatever hides a control, and flags it. */
export function flag(input) {
  input.ariaInvalid = "true";
  for (let fold = input.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}
