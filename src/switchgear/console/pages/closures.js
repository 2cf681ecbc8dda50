import { ask, is } from "../core/session.js";
import { day } from "../core/time.js";
import { formButtons } from "../forms/form.js";
import { card, empty, heading, table } from "../ui/parts.js";

async function list() {
  const { market } = await ask("{ market { closures { date reason } } }");
  const columns = { Day: (each) => day(each.date), Reason: (each) => each.reason };
  return [
    heading(
      "Closures",
      "Days on which no business is done. Deadlines move with them; confirmed dates do not.",
      formButtons(["declareClosure"], undefined, "primary"),
    ),
    card(null, table(market.closures.toReversed(), columns, empty("No closure has been declared"))),
  ];
}

export const closures = { title: "Closures", when: () => is("OPERATOR"), list };
