// The dialog that sends a file, and shows what became of its rows.

import { fill, h, morph } from "../core/dom.js";
import { save, upload } from "../core/files.js";
import { refresh } from "../core/router.js";
import { day } from "../core/time.js";
import { number, plural, words } from "../core/words.js";
import { dialog, toast } from "../ui/overlays.js";
import { button, mono, notice, table } from "../ui/parts.js";

const MAX_ROWS_SHOWN = 200;
const REMARK = { Line: (each) => each.line, Column: (each) => each.column, Problem: (each) => each.message };
const LISTS = {
  problems: REMARK,
  warnings: REMARK,
  differences: {
    Line: (each) => each.line,
    "Service point": (each) => mono(each.esiId ?? each.accountNumber),
    Difference: (each) => words(each.kind),
    "Your file": (each) => each.listed && day(each.listed),
    "The register": (each) => each.registered && day(each.registered),
  },
};

function outcome(report, found, isCheck) {
  const counts = ["added", "updated", "unchanged", "refused"]
    .filter((name) => report[name])
    .map((name) => `${number(report[name])} ${name}`);
  const summary = `${plural(report.rows, "row")} read${counts.length ? `: ${counts.join(", ")}` : ""}.`;
  const isClean = !report.refused && !found.differences.length;
  const section = ([name, columns]) =>
    found[name].length > 0 && [
      h(
        "h3",
        words(name),
        found[name].length > MAX_ROWS_SHOWN && ` (the first ${MAX_ROWS_SHOWN} of ${number(found[name].length)})`,
      ),
      table(found[name].slice(0, MAX_ROWS_SHOWN), columns),
    ];
  const saveRefused = () => save(new Blob(found.corrections, { type: "text/csv" }), "refused-rows.csv");
  return [
    notice(
      report.done ? (isClean ? "good" : "warn") : "info",
      h("div", { role: "status" }, summary, isCheck && " This was only a check: nothing was stored."),
      report.done && found.corrections.length > 0 && button("Save the refused rows", saveRefused, "small"),
    ),
    Object.entries(LISTS).map(section),
  ];
}

export function openUpload({ kind, title, about, onlyReads }) {
  const input = h("input", { type: "file", required: true, autofocus: true, "aria-label": "File" });
  const progress = h("progress", { hidden: true, max: 1, "aria-label": "Progress" });
  const [results, failure] = [h(".pile"), h("div")];
  const buttons = [
    !onlyReads && h("button.button", { value: "check" }, "Check only"),
    h("button.button.primary", onlyReads ? "Compare" : "Upload"),
  ].filter(Boolean);

  async function onsubmit(event) {
    event.preventDefault();
    const isCheck = event.submitter?.value === "check";
    const found = { problems: [], warnings: [], differences: [], corrections: [] };
    // Sending the file fills the first half of the bar, and the hub's reading of it the second.
    const onSent = (share) => (progress.value = share / 2);
    const onReport = (report) => {
      for (const name in found) found[name] = found[name].concat(report[name] || []);
      progress.value = (1 + report.fraction) / 2;
      morph(results, outcome(report, found, isCheck));
    };
    [results, failure].forEach((each) => fill(each));
    Object.assign(progress, { hidden: false, value: 0 });
    buttons.forEach((each) => (each.disabled = true));
    try {
      const { rows, refused } = await upload(`files/${kind}${isCheck ? "?dryRun=true" : ""}`, input.files[0], {
        onSent,
        onReport,
      });
      if (!box.open)
        toast(`${title}: ${plural(rows, "row")} read, ${number(refused)} refused.`, refused ? "warn" : "good");
    } catch (error) {
      fill(failure, notice("bad", error.message));
      if (!box.open) toast(error.message, "bad");
    }
    progress.hidden = true;
    buttons.forEach((each) => (each.disabled = false));
    refresh();
  }

  const body = h(".body.upload", h("p.muted", about), input, progress, failure, results);
  const box = dialog(title, h("form", { onsubmit }, body, h("footer", h(".actions", buttons))));
}
