// Prints the result of each of graphql-http's audits, as JSON.
import { auditServer } from "graphql-http";

const results = await auditServer({ url: process.env.SWITCHGEAR_URL });
console.log(JSON.stringify(results.map(({ name, status, reason }) => ({ name, status, reason }))));
