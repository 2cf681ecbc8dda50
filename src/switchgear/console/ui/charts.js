// The overview's two kinds of chart. Each bar also says its figure in words.

import { h } from "../core/dom.js";
import { day, shortDay } from "../core/time.js";
import { number, phrase, plural, words } from "../core/words.js";
import { toneOf } from "./parts.js";

const MAX_LABELS = 7;
export const total = (counts) => counts.reduce((sum, each) => sum + each.count, 0);

export function columnsByDay(days) {
  const tallest = Math.max(...days.map((each) => total(each.byStatus)), 1);
  const step = Math.ceil(days.length / MAX_LABELS);
  const column = ({ date, byStatus }, index) => {
    const count = total(byStatus);
    const label = [
      `${day(date)}: ${plural(count, "request")}`,
      ...byStatus.map((each) => `${each.count} ${phrase(each.status)}`),
    ];
    const parts = byStatus.map((each) => h("i", { class: toneOf(each.status), style: { "flex-grow": each.count } }));
    return h(
      ".column",
      { role: "img", "aria-label": label.join(", "), title: label.join("\n") },
      h(
        ".stack",
        { style: { height: `${(100 * count) / tallest}%` } },
        count > 0 && days.length <= 14 && h("b", number(count)),
        parts,
      ),
      (days.length - 1 - index) % step === 0 && h("span", shortDay(date)),
    );
  };
  return h(".columns", days.map(column));
}

export function barsByReason(counts, tone) {
  const bar = ({ code, count }) =>
    h(
      "li",
      { key: code },
      h("span", words(code)),
      h("b", number(count)),
      h("i", { class: tone, style: { width: `${(100 * count) / counts[0].count}%` } }),
    );
  return h("ul.bars", counts.map(bar));
}
