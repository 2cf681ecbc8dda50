// Which forms the console offers, and where. Their fields, help texts and roles all come from the API.

import { fieldOf, mayUse } from "../core/schema.js";
import { is, session } from "../core/session.js";
import { partyOf } from "../ui/records.js";

const CONTACT = ["customer.contactName", "customer.phone", "customer.specialNeeds"];
const agent = () => session.market.hasAgent;

/**
 * `when` limits a form to the markets that have its process. `shows` lists the optional fields that are not folded
 * away, and `agentShows` those that a Registration Agent needs besides.
 */
const FORMS = {
  requestSwitch: { title: "Switch", shows: ["requestedDate"], agentShows: ["zip", "billing", ...CONTACT] },
  requestMoveIn: { title: "Move in", when: agent, shows: [...CONTACT, "customer.notificationName", "customer.notificationAddress"] },
  requestMoveOut: { title: "Move out", when: agent },
  requestContactChange: { title: "Change contact" },
  requestPremiseChange: { title: "Change premise", shows: ["description"] },
  requestCancellation: { title: "Cancel", when: agent, shows: ["description"] },
  rescindEnrollment: { title: "Rescind for the customer", when: () => is("OPERATOR") || !agent() },
  confirmRequest: { title: "Confirm", shows: ["effectiveDate"] },
  rejectRequest: { title: "Reject" },
  requireInspection: { title: "Require inspection", when: agent },
  respondToInspection: { title: "Respond", shows: ["description"] },
  scheduleMeterReads: { title: "Schedule meter reads" },
  registerParticipant: { title: "Register a participant" },
  updateParticipant: { title: "Edit", shows: ["name", "suspended", "certifiedWith", "phone", "licenseNumber"] },
  issueKey: { title: "Issue a key", shows: ["label", "readOnly"] },
  revokeKey: { title: "Revoke" },
  declareClosure: { title: "Declare a closure" },
  advanceClock: { title: "Move the clock" },
};

const SUPPLY_FORMS = ["requestSwitch", "requestMoveIn", "requestMoveOut", "requestContactChange", "requestPremiseChange"];
export const STARTING_FORMS = [...SUPPLY_FORMS, "scheduleMeterReads"];

export const titleOf = (name) => FORMS[name].title;
export const isOffered = (name) => mayUse("Mutation", name) && (FORMS[name].when?.() ?? true);
export const shownFields = (name) => [...(FORMS[name].shows ?? []), ...((agent() && FORMS[name].agentShows) || [])];
export const describe = (name) => fieldOf("Mutation", name).description.split("\n\n")[0].replaceAll("`", "");

export function keyOf({ esiId, accountNumber: number, commodity, unmetered, distributionCompany }) {
  return esiId ? { esiId } : { account: { distributionCompany: distributionCompany.duns, number, commodity, unmetered } };
}

/** The forms that make sense at a point. The rest are still under "New request". */
export function pointForms(point) {
  const serves = point.supplier?.duns === session.me.duns;
  const needless = serves ? ["requestSwitch"] : is("SUPPLIER") ? ["requestMoveOut", "requestContactChange"] : [];
  return SUPPLY_FORMS.filter((name) => !needless.includes(name));
}

export function valuesFromPoint(point, form) {
  const { address, customer } = point;
  const values = { servicePoint: keyOf(point), zip: address?.zip };
  if (form === "requestMoveIn") return { ...values, customer: { notificationAddress: address } };
  if (form === "requestPremiseChange") return { ...values, effectiveDate: session.market.today };
  return { ...values, ...(form === "requestContactChange" && customer), customer, customerName: customer?.name };
}

/** What can be done to an open request: the options of each form, by its name. */
export function requestForms(request) {
  const about = { fixed: { requestId: request.id } };
  const isMine = partyOf(request)?.duns === session.me.duns;
  const forms = {};
  if (isMine && ["SWITCH", "MOVE_IN", "MOVE_OUT"].includes(request.process) && !request.cancellationPending) forms.requestCancellation = about;
  if (request.process === "SWITCH" && request.rescindBy >= session.market.today) forms.rescindEnrollment = about;
  return forms;
}
