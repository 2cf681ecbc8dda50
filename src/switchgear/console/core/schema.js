// What the API says of itself. Forms and detail lists are drawn from it, so they show every field that it has.

import { ask, session } from "./session.js";

const INTROSPECTION = `{ __schema { types {
  name kind interfaces { name } enumValues { name description } inputFields { ...input }
  fields { name description type { ...type } args { ...input } }
} } }
fragment input on __InputValue { name description defaultValue type { ...type } }
fragment type on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;
const MAX_DEPTH = 3;

let types;

export async function loadSchema() {
  types ??= new Map((await ask(INTROSPECTION)).__schema.types.map((type) => [type.name, type]));
}

export const fieldOf = (typeName, name) => types.get(typeName).fields.find((field) => field.name === name);
export const valuesOf = (enumName) => types.get(enumName).enumValues.map((value) => value.name);

/** The named type inside a field's wrappers. */
export function unwrap({ type }) {
  const required = type.kind === "NON_NULL";
  let isList = false;
  for (; type.ofType; type = type.ofType) isList ||= type.kind === "LIST";
  return { ...types.get(type.name), required, isList };
}

/** A root field's description ends with the roles that may use it, unless all may. */
export function mayUse(root, name) {
  const roles = fieldOf(root, name).description.match(/Roles: (.*)\.$/);
  return !roles || roles[1].split(", ").includes(session.me.role);
}

const isA = (type, name) => type.name === name || type.interfaces?.some((each) => each.name === name);

/** Every plain field of a type, and of the values inside it. Participants, programs and requests are only named. */
export function everyField(typeName, except = [], depth = 0) {
  const select = (field) => {
    const type = unwrap(field);
    if (!type.fields) return field.name;
    if (["Participant", "DrProgram"].includes(type.name)) return `${field.name} { name }`;
    if (isA(type, "Request")) return `${field.name} { id process }`;
    const isElsewhere = ["ServicePoint", "Transaction"].includes(type.name) || depth === MAX_DEPTH;
    return isElsewhere ? "" : `${field.name} { ${everyField(type.name, ["id"], depth + 1)} }`;
  };
  const fields = types.get(typeName).fields.filter((field) => !field.args.length && !except.includes(field.name));
  return fields.map(select).join(" ");
}
