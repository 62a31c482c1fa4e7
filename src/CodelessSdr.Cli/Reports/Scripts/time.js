// Time axes. A time is in seconds since 1970 on the chart's own scale, and never meets the reader's time zone.

/** Plotly would shift a numeric time into the reader's time zone. It takes text as it is. */
const timeText = seconds => seconds === null ? null : new Date(Math.round(seconds * 1000)).toISOString().slice(0, -1);

/** A time as plotly gives it back, which leaves off the parts that are zero. */
function secondsOf(text) {
  const [year, month, day, hour = 0, minute = 0, second = 0] = text.split(/[-T :]/).map(Number);
  return Date.UTC(year, month - 1, day, hour, minute) / 1000 + second;
}

/** Two times in few words: "2024-01-10 00:00 to 23:59". Seconds are given where the stretch is short. */
function periodText(first, last) {
  const shortSeconds = 1800;
  const end = last - first < shortSeconds ? "2024-01-10T00:00:00".length : "2024-01-10T00:00".length;
  const [[firstDay, firstClock], [lastDay, lastClock]] = [first, last].map(time => timeText(time).slice(0, end).split("T"));
  return `${firstDay} ${firstClock}` + (first === last ? "" : ` to ${lastDay === firstDay ? "" : `${lastDay} `}${lastClock}`);
}

/**
 * Mean solar time along the top. It is the chart's own axis with other ticks, and not a second range, so no drag can part the two.
 */
function localTimeAxis([from, to], offsetSeconds, mostTicks) {
  const minute = 60;
  const hour = 3600;
  const day = 86400;
  const leastStep = (to - from) / mostTicks;
  const roundSteps = [1, 2, 5, 10, 30, ...[1, 2, 5, 10, 30].map(n => n * minute), ...[1, 2, 3, 6, 12].map(n => n * hour)];
  const step = roundSteps.find(each => each >= leastStep) ?? day * Math.ceil(leastStep / day);

  // Ticks reach a view's width to either side, for a drag that is under way.
  const first = Math.ceil((2 * from - to + offsetSeconds) / step);
  const local = Array.from({ length: 3 * mostTicks + 1 }, (_, index) => (first + index) * step);
  return {
    title: { text: "Local solar time" },
    type: "date",
    overlaying: "x",
    matches: "x",
    side: "top",
    showgrid: false,
    ticks: "outside",
    range: [from, to].map(timeText),
    tickvals: local.map(seconds => timeText(seconds - offsetSeconds)),
    ticktext: local.map(seconds => timeText(seconds).split("T")[1].slice(0, (step < minute ? "00:00:00" : "00:00").length)),
  };
}

/** Turns the x of a chart's traces and layout into dates, and adds local time if the site is known. */
function withDates({ data, layout }, view, about) {
  // Dates are wide, and their labels would touch on a phone.
  const mostTicks = Math.max(4, Math.floor(layout.width / 90));
  const dated = data.map(trace => ({ ...trace, x: trace.x.map(timeText) }));
  const xaxis = { ...layout.xaxis, range: view.map(timeText), nticks: mostTicks };
  if (about.localOffsetSeconds === undefined) {
    return { data: dated, layout: { ...layout, xaxis } };
  }

  // Plotly leaves out an axis that has no trace.
  const anchor = { xaxis: "x2", x: [timeText(view[0])], y: [null], showlegend: false, hoverinfo: "skip" };
  return { data: [...dated, anchor], layout: { ...layout, xaxis, xaxis2: localTimeAxis(view, about.localOffsetSeconds, mostTicks) } };
}
