// How points, requests and transactions are named wherever they appear, and the fields that this takes.

import { h } from "../core/dom.js";
import { href } from "../core/router.js";
import { day, hasPassed, moment } from "../core/time.js";
import { pointName, words } from "../core/words.js";
import { badge, mono, muted, table, twoLines } from "./parts.js";

export const ADDRESS_FIELDS = "line1 line2 city state zip";
export const REASONS = "reasons { code message rule field }";
export const POINT = `id esiId accountNumber commodity unmetered status distributionCompany { duns name } address { ${ADDRESS_FIELDS} }`;
export const REQUEST = `__typename id process status reference receivedAt effectiveDate ${REASONS}
  ... on Enrollment { supplier { duns name } requestedDate rescindBy evaluationOpens cancellationPending }
  ... on Drop { participant { duns name } requestedDate evaluationOpens cancellationPending program { code name } }
  ... on DrEnrollment { provider { duns name } requestedDate program { code name } }
  ... on DrCase { provider { duns name } program { code name } }
  ... on DrAssessment { provider { duns name } } ... on PaymentRequest { provider { duns name } }`;
export const TRANSACTION = `id kind sentAt status answerBy esiId accountNumber requestedDate effectiveDate
  sender { duns name role } recipient { duns name role }`;

export const isOpen = ({ status }) => ["IN_REVIEW", "INSPECTION_REQUIRED", "PENDING"].includes(status);
export const partyOf = (request) => request.supplier ?? request.participant ?? request.provider;
export const dateOf = (request) => request.effectiveDate ?? request.requestedDate;

export function keyOf({ esiId, accountNumber: number, commodity, unmetered, distributionCompany }) {
  return esiId
    ? { esiId }
    : { account: { distributionCompany: distributionCompany.duns, number, commodity, unmetered } };
}

export const pointLink = (point) => h("a.mono", { href: href(`points/${point.id}`) }, pointName(point));
export const requestLink = (request, label = words(request.process)) =>
  h("a", { href: href(`requests/${request.id}`) }, label);
export const namedPoint = (transaction) => mono(transaction.esiId ?? transaction.accountNumber ?? "");

export function deadline(due, lead = "") {
  if (!due) return muted("No deadline");
  return hasPassed(due) ? h("span.late", `Was due ${moment(due)}`) : lead + moment(due);
}

export function requestTable(requests, whenEmpty, { withPoint = true } = {}) {
  const point = ({ servicePoint }) =>
    servicePoint ? twoLines(pointLink(servicePoint), servicePoint.address?.line1) : muted("Not confirmed");
  const columns = {
    Request: (each) => twoLines(requestLink(each), each.reference),
    ...(withPoint && { "Service point": point }),
    For: (each) => partyOf(each)?.name,
    Status: (each) => twoLines(badge(each.status), each.reasons.map(({ code }) => words(code)).join(", ")),
    Date: (each) => dateOf(each) && day(dateOf(each)),
    Received: (each) => muted(moment(each.receivedAt)),
  };
  return table(requests, columns, whenEmpty);
}
