// Sends a form's input to its mutation, or to the query that previews it.

import { fieldOf, unwrap } from "../core/schema.js";
import { ask } from "../core/session.js";
import { REASONS } from "../ui/records.js";

const RESULTS = {
  Submission: `decision(waitSeconds: 20) { accepted ${REASONS} request { id process status } }`,
  Preview: `accepted date ${REASONS}`,
  IssuedKey: "key participant { name }",
};

export const inputOf = (mutation) => unwrap(fieldOf("Mutation", mutation).args[0]);

export function previewOf(mutation) {
  const name = mutation.replace(/^request/, "preview");
  return name !== mutation && fieldOf("Query", name) ? name : null;
}

/** A form keeps its reference until the hub has decided on it, so that sending again has no second effect. */
export const newReference = () =>
  `web-${[...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;

export async function call(root, name, input, via = ask) {
  const field = fieldOf(root, name);
  const selection = RESULTS[unwrap(field).name] ?? "__typename";
  const query = `${root.toLowerCase()}($input: ${unwrap(field.args[0]).name}!) { result: ${name}(input: $input) { ${selection} } }`;
  return (await via(query, { input })).result;
}
