// What waits for my answer.

import { h } from "../core/dom.js";
import { href, hrefWith, refresh } from "../core/router.js";
import { ask, is, may, session } from "../core/session.js";
import { addDays, day, inMarketZone } from "../core/time.js";
import { words } from "../core/words.js";
import { answerButtons, requestButtons } from "../forms/buttons.js";
import { allOf, labels, participantsOf } from "../forms/lists.js";
import { awaitsInspection, isHeld } from "../tasks/answers.js";
import {
  badge,
  card,
  empty,
  filter,
  filters,
  heading,
  PAGE_INFO,
  pager,
  table,
  twoLines,
  typedFilter,
} from "../ui/parts.js";
import {
  dateOf,
  deadline,
  namedPoint,
  POINT,
  partyOf,
  REQUEST,
  requestLink,
  TRANSACTION,
  titleOf,
  whereIs,
} from "../ui/records.js";
import { selectionOf } from "./work-selection.js";

const QUERY = `query($filter: AwaitingFilter, $after: String) {
  owed: awaitingMyAnswer(filter: $filter, first: 50, after: $after) { ${PAGE_INFO} totalCount nodes {
    ${TRANSACTION} inspectingParty description customer { name }
    request { ${REQUEST} availableActions servicePoint { ${POINT} premise { switchHold } } }
  } }
}`;
const DUE = labels({ overdue: "Overdue", today: "Due by tonight" });
const FLAGS = labels({
  clear: "No hold or inspection",
  hold: "On a switch hold",
  inspection: "Waiting for an inspection",
});
// These are what their request is, so the row need not say so twice.
const PLAIN_KINDS = ["ENROLLMENT_REQUEST", "DROP_REQUEST", "ACCOUNT_CHANGE_REQUEST"];

function filterOf({ process, participant, due, flags, through }) {
  const { now, today } = session.market;
  const otherStatuses = allOf("RequestStatus").flatMap(([each]) => (each === "INSPECTION_REQUIRED" ? [] : [each]));
  return {
    process,
    participant,
    dueBefore: { overdue: now, today: inMarketZone(`${addDays(today, 1)}T00:00`) }[due],
    dateBefore: /^(19|20|21)\d\d-/.test(through) ? addDays(through, 1) : undefined,
    switchHold: { clear: false, hold: true }[flags],
    status: { clear: otherStatuses, inspection: ["INSPECTION_REQUIRED"] }[flags],
  };
}

function where(asked) {
  const hold = isHeld(asked, asked.request.servicePoint) && [" ", badge("SWITCH_HOLD", "bad")];
  return twoLines([whereIs(asked.request), hold], asked.customer?.name);
}

/** A bill or an assessment is answered by its own next steps. */
function buttons(asked) {
  const answers = answerButtons(asked);
  return h(".actions", answers.length ? answers : requestButtons(asked.request, { kind: "small" }));
}

const COLUMNS = {
  Request: ({ request, kind }) => twoLines(requestLink(request), !PLAIN_KINDS.includes(kind) && words(kind)),
  "Service point": where,
  For: (asked) => twoLines(partyOf(asked.request)?.name, dateOf(asked) && day(dateOf(asked))),
  "Answer by": (asked) =>
    awaitsInspection(asked, asked.request) && !asked.answerBy ? badge(asked.request.status) : deadline(asked.answerBy),
  Actions: buttons,
};

async function list({ query }) {
  const wanted = filterOf(query);
  const { owed } = await ask(QUERY, { filter: wanted, after: query.after });
  // The page's last rows may have been answered, while others still wait before them.
  if (query.after && !owed.nodes.length) {
    // A change of address would close the dialog of the run that answered them.
    history.replaceState(null, "", hrefWith({}));
    refresh();
  }
  const selection =
    may("confirmRequest") && owed.nodes.length > 0 && selectionOf(owed, wanted, { ...query, after: null });
  const select = (asked) =>
    selection.box(asked, [`Select ${titleOf(asked.request)} at `, namedPoint(asked).textContent].join(""));
  const none = Object.values(wanted).some((each) => each !== undefined)
    ? empty("Nothing that waits for you fits", null, h("a.button", { href: href("work") }, "Show all"))
    : empty("Nothing waits for you", "New work appears here as it arrives.");
  return [
    heading("My work", "What waits for your answer, soonest due first"),
    filters(
      owed.totalCount,
      "request",
      filter("process", "Every kind", allOf("Process")),
      filter("due", "Due at any time", DUE),
      is("DISTRIBUTION_COMPANY") && [
        filter("participant", "Every sender", participantsOf("SUPPLIER", "DR_PROVIDER")),
        filter("flags", "With or without holds", FLAGS),
        typedFilter("through", "For dates up to", "date"),
      ],
    ),
    card(null, [
      selection?.toolbar,
      table(owed.nodes, { ...(selection && { Select: select }), ...COLUMNS }, owed.totalCount === 0 && none),
      pager(owed),
    ]),
  ];
}

export const work = {
  title: "My work",
  when: () => is("DISTRIBUTION_COMPANY", "SUPPLIER", "DR_PROVIDER", "ENGINEERING_FIRM"),
  list,
};
