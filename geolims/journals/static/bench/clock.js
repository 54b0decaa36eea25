// The server's time. The device's own clock only measures how long ago the server last told it.

import { say, setup } from "./setup.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const COUNT_SECONDS_UNDER = 10 * MINUTE;
const format = (options) =>
  new Intl.DateTimeFormat(setup.language, { timeZone: setup.time_zone, hourCycle: "h23", ...options });
const [timeOfDay, hourOfDay, dayAndHour] = [
  format({ timeStyle: "medium" }),
  format({ timeStyle: "short" }),
  format({ weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" }),
];
let offset = 0;

export const setClock = (serverTime) => (offset = serverTime - Date.now());

export const now = () => Date.now() + offset;

export const clockTime = (moment) => timeOfDay.format(moment);

export const fullTime = (moment) => dayAndHour.format(moment);

function duration(seconds) {
  const [days, hours, minutes] = [seconds / DAY, (seconds % DAY) / HOUR, (seconds % HOUR) / MINUTE].map(Math.floor);
  if (seconds < COUNT_SECONDS_UNDER) return `${minutes}:${String(seconds % MINUTE).padStart(2, "0")}`;
  return say(days ? "days" : hours ? "hours" : "minutes", { days, hours, minutes });
}

/** Returns a countdown to a moment within the hour; further off, the time to come back at. */
export function countdown(moment) {
  const seconds = Math.ceil((moment - now()) / 1000);
  if (seconds <= 0) return seconds > -MINUTE ? say("now") : say("ago", { time: duration(-seconds) });
  if (seconds < HOUR) return say("in", { time: duration(seconds) });
  return seconds < 8 * HOUR ? hourOfDay.format(moment) : fullTime(moment);
}
