// Prints what graphql-inspector finds breaking between two schema files, as JSON.
import { readFileSync } from "node:fs";
import { diff } from "@graphql-inspector/core";
import { buildSchema } from "graphql";

const [before, after] = process.argv.slice(2).map((file) => buildSchema(readFileSync(file, "utf8")));
const changes = await diff(before, after);
console.log(JSON.stringify(changes.filter((each) => each.criticality.level === "BREAKING").map((each) => each.message)));
