// The API writes days and moments in the market's zone, so they are shown as written, whatever the browser's zone.

import { session } from "./session.js";

const DAY_MS = 86_400_000;
const format = (options) => {
  const formatter = new Intl.DateTimeFormat("en-US", { timeZone: "UTC", ...options });
  return (text) => formatter.format(new Date(dayOf(text)));
};
const withWeekday = format({ weekday: "short", month: "short", day: "numeric" });

export const dayOf = (text) => text.slice(0, 10);
export const timeOf = (moment) => moment.slice(11, 16);
export const shortDay = format({ month: "short", day: "numeric" });
export const fullDay = format({ month: "short", day: "numeric", year: "numeric" });
export const monthAndYear = format({ month: "short", year: "numeric" });

const isNear = (text) => Math.abs(dayNumber(text) - dayNumber(session.market.today)) < 150;
export const day = (text) => (isNear(text) ? withWeekday(text) : fullDay(text));
export const moment = (text) => `${day(text)}, ${timeOf(text)}`;
export const recently = (text) => (dayOf(text) === session.market.today ? timeOf(text) : shortDay(text));
export const hasPassed = (text) => new Date(text) <= new Date(session.market.now);

/** Days since 1970 by the wall clock. A moment has a fraction. */
export const dayNumber = (text) => Date.parse(text.length > 10 ? `${text.slice(0, 16)}Z` : text) / DAY_MS;
export const dayAt = (number) => dayOf(new Date(number * DAY_MS).toISOString());
export const addDays = (text, count) => dayAt(dayNumber(dayOf(text)) + count);

function zoneName(instant, timeZoneName) {
  const parts = new Intl.DateTimeFormat("en-US", { timeZone: session.market.timeZone, timeZoneName }).formatToParts(
    instant,
  );
  return parts.find((part) => part.type === "timeZoneName").value;
}

export const zone = () => zoneName(new Date(session.market.now), "short");

/** "2027-03-01T09:00" on the market's wall clock, as an RFC 3339 moment. */
export function inMarketZone(local) {
  const at = (offset) => `${local.slice(0, 16)}:00${offset}`;
  const offsetAt = (text) => zoneName(new Date(text), "longOffset").slice(3) || "Z";
  // Twice, since the first guess can fall on the other side of a change to daylight time.
  return at(offsetAt(at(offsetAt(at("Z")))));
}
