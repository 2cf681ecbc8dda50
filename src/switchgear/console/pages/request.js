// One request: what passed between the parties, and what can be done about it.

import { h } from "../core/dom.js";
import { everyField } from "../core/schema.js";
import { ask, session } from "../core/session.js";
import { addressLine, words } from "../core/words.js";
import { answerButtons } from "../forms/answers.js";
import { requestForms } from "../forms/catalog.js";
import { formButtons } from "../forms/form.js";
import { facts } from "../ui/facts.js";
import { badge, card, empty, heading, notice, reason } from "../ui/parts.js";
import { POINT, REASONS, REQUEST, TRANSACTION, deadline, isOpen, partyOf, pointLink } from "../ui/records.js";
import { sequence } from "../ui/sequence.js";

const QUERY = `query($id: ID!) { request(id: $id) {
  ${REQUEST} servicePoint { ${POINT} commodity unmetered distributionCompany { duns } }
  transactions { ${TRANSACTION} enrollmentKind inReplyTo ${REASONS} }
} }`;
const SHOWN_ELSEWHERE = ["process", "status", "reasons", "kind"];

async function particulars({ id, __typename }) {
  const fields = everyField(__typename, SHOWN_ELSEWHERE);
  return (await ask(`query($id: ID!) { request(id: $id) { ... on ${__typename} { ${fields} } } }`, { id })).request;
}

function questionsForMe(request) {
  const awaitsInspection = (each) => request.status === "INSPECTION_REQUIRED" && each.kind === "ENROLLMENT_REQUEST";
  const mine = request.transactions.filter((each) => each.recipient.duns === session.me.duns && (each.answerBy || awaitsInspection(each)));
  return mine.map((asked) =>
    notice("warn", h("div", h("strong", `${words(asked.kind)} waits for your answer. `), deadline(asked.answerBy)), h(".actions", answerButtons({ ...asked, request }))),
  );
}

export async function detail({ id }) {
  const { request } = await ask(QUERY, { id });
  if (!request) return card(null, empty("There is no such request", `Not in ${session.market.name}, or not one that you may see.`));
  const point = request.servicePoint;
  const details = await particulars(request);
  const forms = isOpen(request) ? requestForms({ ...details, ...request }) : {};
  const title = [words(request.process), partyOf(request)?.name].filter(Boolean).join(" for ");
  return [
    heading(
      [title, " ", badge(request.status)],
      point ? [pointLink(point), point.address && ` · ${addressLine(point.address)}`] : "The service point was not confirmed.",
      formButtons(Object.keys(forms), (name) => forms[name]),
    ),
    request.reasons.length > 0 && notice("bad", h("div", request.reasons.map(reason))),
    questionsForMe(request),
    h(".split", card("Messages", sequence(request.transactions)), card("Details", facts(details))),
  ];
}
