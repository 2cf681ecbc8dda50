// What some kinds of request show beyond their plain fields: a case's documents, and a bill's round.

import { h } from "../core/dom.js";
import { download } from "../core/files.js";
import { day, moment } from "../core/time.js";
import { dollars, words } from "../core/words.js";
import { formButtons } from "../forms/form.js";
import { badge, button, card, empty, table, twoLines } from "../ui/parts.js";
import { ADDRESS_FIELDS } from "../ui/records.js";

// The fields that the forms for each kind's next steps are filled in from.
export const CASE = `openDocument { id } serviceAddress { ${ADDRESS_FIELDS} }`;
export const ASSESSMENT = `firm { name standing { address { ${ADDRESS_FIELDS} } } } customer { name } serviceAddress { ${ADDRESS_FIELDS} } payment { id }`;
export const BILL = `assessment { id } bill {
  firmName firmAddress { ${ADDRESS_FIELDS} } customerName site { ${ADDRESS_FIELDS} } charges { total items { description person hours hourlyRate } }
}`;

function answerTo({ answer, revokedAt }) {
  if (revokedAt) return `Revoked ${moment(revokedAt)}`;
  return answer ? `${answer.signed ? "Signed" : "Declined"} ${day(answer.answeredOn)}` : "None";
}

const DOCUMENTS = {
  Document: (each) => twoLines(`${words(each.kind)}, version ${each.version}`, `Issued ${moment(each.issuedAt)}`),
  "Customer's answer": answerTo,
  Actions: (each) =>
    h(
      ".actions",
      button("PDF", () => download(each.pdfPath), "small"),
      each.answer?.signed &&
        !each.revokedAt &&
        formButtons(["revokeDrSignature"], () => ({ fixed: { documentId: each.id } }), "small"),
    ),
};
const STEPS = {
  Stage: (each) => badge(each.stage),
  By: (each) => twoLines(each.takenBy.name, moment(each.takenAt)),
  Total: (each) => dollars(each.bill.charges.total),
  Note: (each) => each.note,
};

/** By type: the fields to read, those of them that the list of details leaves out, and a card. */
export const EXTRAS = {
  DrCase: {
    fields: `${CASE} documents { id kind version issuedAt revokedAt pdfPath answer { signed answeredOn } }`,
    hides: ["documents", "openDocument"],
    card: ({ documents }) => card("Documents", table(documents, DOCUMENTS, empty("No documents"))),
  },
  DrAssessment: { fields: ASSESSMENT },
  PaymentRequest: {
    fields: `${BILL} steps { stage takenAt takenBy { name } note bill { charges { total } } }`,
    hides: ["steps"],
    card: ({ steps }) => card("Steps", table(steps, STEPS)),
  },
};
