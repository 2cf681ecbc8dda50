// Which forms a point or a request offers, filled in with what is known. The hub still judges whatever is sent.

import { is, session } from "../core/session.js";
import { isOpen, keyOf, partyOf } from "../ui/records.js";
import { formButtons } from "./form.js";

const ANYONES = ["requestMoveIn", "requestPremiseChange", "issueDrAuthorization"];
const HOLDERS = ["requestMoveOut", "requestDrop", "requestContactChange"];

/** A provider's steps at each stage of a case, the usual one first. */
const CASE_STEPS = {
  FORM_ISSUED: ["recordCustomerAnswer", "issueDrAuthorization"],
  FORM_DECLINED: ["issueDrAuthorization"],
  FORM_SIGNED: ["requestCustomerInformation"],
  FORM_MISMATCHED: ["issueDrAuthorization"],
  NOT_ELIGIBLE: ["requestCustomerInformation"],
  INFORMATION_GIVEN: ["issueDrContract", "orderDrAssessment"],
  ASSESSED: ["decideDrViability"],
  VIABLE: ["issueDrContract"],
  CONTRACT_ISSUED: ["recordCustomerAnswer", "issueDrContract"],
  CONTRACT_DECLINED: ["issueDrContract"],
  CONTRACT_SIGNED: ["requestDrEnrollment"],
  ENROLLED: ["requestDrop", "requestReinstatement"],
  ENROLLMENT_ENDED: ["requestDrEnrollment"],
};

export function valuesFromPoint(point, form) {
  const { address, customer } = point;
  const values = { servicePoint: keyOf(point), from: keyOf(point), zip: address?.zip, serviceAddress: address };
  if (form === "requestMoveIn") return { ...values, customer: { notificationAddress: address } };
  if (form === "requestPremiseChange") return { ...values, effectiveDate: session.market.today };
  return { ...values, ...(form === "requestContactChange" && customer), customer, customerName: customer?.name };
}

export function pointButtons(point) {
  const serves = point.supplier?.duns === session.me.duns;
  const isOwner = point.distributionCompany.duns === session.me.duns;
  const forMyPart = serves
    ? HOLDERS
    : isOwner
      ? ["requestDrop", "requestRelocation", "setDrEligibility"]
      : ["requestSwitch"];
  const names = is("DISTRIBUTION_COMPANY") && !isOwner ? [] : [...forMyPart, ...ANYONES];
  // In an agent's market only a demand response enrollment is dropped, and that is done from its own page.
  const offered = names.filter((name) => name !== "requestDrop" || !session.market.hasAgent);
  return formButtons(offered, (name) => ({ values: valuesFromPoint(point, name) }));
}

function about({ servicePoint, program, customer, serviceAddress, transactions }) {
  // A provider may not see the account number yet, though it named the point by it.
  const accountNumber = servicePoint?.accountNumber ?? transactions?.[0]?.accountNumber;
  const key = servicePoint && keyOf({ ...servicePoint, accountNumber });
  return { servicePoint: key, program: program?.code, customer, customerName: customer?.name, serviceAddress };
}

function caseForms(request) {
  if (!is("DR_PROVIDER") || !isOpen(request)) return {};
  const onPaper = { fixed: { documentId: request.openDocument?.id }, values: { answeredOn: session.market.today } };
  const names = [...(CASE_STEPS[request.stage] ?? []), ...(request.stage === "ENROLLED" ? [] : ["closeDrCase"])];
  return Object.fromEntries(
    names.map((name) => [name, name === "recordCustomerAnswer" ? onPaper : { values: about(request) }]),
  );
}

function assessmentForms({ id, status, payment, firm, customer, serviceAddress }) {
  const fixed = { assessmentId: id };
  if (status === "IN_REVIEW") return { reportDrAssessment: { fixed }, cancelDrAssessment: { fixed } };
  const bill = {
    firmName: firm.name,
    firmAddress: firm.standing?.address,
    customerName: customer?.name,
    site: serviceAddress,
  };
  return status === "COMPLETED" && !payment ? { submitDrBill: { fixed, values: { bill } } } : {};
}

function paymentForms({ id, stage, bill, assessment }) {
  const options = { fixed: { paymentId: id }, values: { amount: bill.charges.total } };
  if (stage === "FORWARDED") return { payDrBill: options, disputeDrBill: options };
  if (stage === "RETURNED") return { submitDrBill: { fixed: { assessmentId: assessment?.id }, values: { bill } } };
  return stage === "PAID" ? {} : { forwardDrBill: options, returnDrBill: options };
}

function orderForms(order) {
  const { hasAgent, today } = session.market;
  const [named, values] = [{ fixed: { requestId: order.id } }, { values: about(order) }];
  const isMine = partyOf(order)?.duns === session.me.duns;
  const hubAnswers = !hasAgent || Boolean(order.program);
  const [isEnd, isLoss] = [order.__typename === "Drop", order.process === "LOSS"];
  if (!isOpen(order)) return order.program && !isEnd && order.status === "COMPLETED" ? { requestDrop: values } : {};
  return {
    ...(!hubAnswers && isMine && !isLoss && !order.cancellationPending && { requestCancellation: named }),
    ...(!isEnd && (hubAnswers || (is("OPERATOR") && order.rescindBy >= today)) && { rescindEnrollment: named }),
    ...(hubAnswers && isMine && !isEnd && { requestDrop: values }),
    ...(hubAnswers && isEnd && !(isLoss && isMine) && !order.closesAccount && { requestReinstatement: values }),
    ...(!hasAgent && !order.program && !isLoss && !order.closesAccount && { rescheduleRequest: named }),
  };
}

const FORMS_BY_TYPE = {
  Enrollment: orderForms,
  Drop: orderForms,
  DrEnrollment: orderForms,
  DrCase: caseForms,
  DrAssessment: assessmentForms,
  PaymentRequest: paymentForms,
};

/** With `onlyNext`, one small button for a row of a list. */
export function requestButtons(request, { onlyNext = false } = {}) {
  const forms = FORMS_BY_TYPE[request.__typename]?.(request) ?? {};
  const buttons = formButtons(Object.keys(forms), (name) => forms[name], onlyNext && "small");
  return onlyNext ? buttons.slice(0, 1) : buttons;
}
