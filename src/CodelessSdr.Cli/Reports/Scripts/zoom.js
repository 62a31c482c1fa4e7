// What part of each chart the reader wants to see. Charts against the same time share it.

/** For the title of each time axis, the stretch that the reader has zoomed to. */
const timeZooms = new Map();

/** A dot at the very end of the data needs a little room. */
const endMarginShare = 0.003;

/** The title of a chart's time axis, or null if it has none. */
const clockOf = chart => chart.figure?.about.isOverTime ? chart.figure.layout.xaxis.title.text : null;

/** A chart that covers this much of the time of all the charts shows all of that, so that they line up. */
const alignedShare = 0.8;

/** The stretch of time that a chart shows. */
function timeView(chart) {
  const own = chart.figure.extent;
  const sharing = charts().filter(other => clockOf(other) === clockOf(chart));
  const all = extent(sharing.map(other => ({ x: other.figure.extent.filter(Number.isFinite) })));
  const [first, last] = own[1] - own[0] >= alignedShare * (all[1] - all[0]) ? all : own;
  const margin = endMarginShare * (last - first) || 1;
  return timeZooms.get(clockOf(chart)) ?? (first <= last ? [first - margin, last + margin] : [0, 1]);
}

/** Sets or clears the zoom of all the charts against one time. Their vertical axes then follow the rows again. */
function zoomTime(clock, range) {
  timeZooms.set(clock, range);
  charts().filter(other => clockOf(other) === clock).forEach(other => other.ranges = {});
}

function resetZoom(chart) {
  chart.ranges = {};
  if (clockOf(chart)) {
    zoomTime(clockOf(chart), undefined);
  }

  redraw(chart);
}

/** The layout with any ranges that the reader chose for this chart alone. */
function withRanges(layout, ranges = {}) {
  const chosen = Object.entries(ranges).map(([axis, range]) => [axis, { ...layout[axis], range: [...range] }]);
  return { ...layout, ...Object.fromEntries(chosen) };
}

function listenToZoom(chart) {
  chart.on("plotly_doubleclick", () => resetZoom(chart));
  chart.on("plotly_relayout", change => {
    const moved = axis => Object.keys(change).some(key => key.startsWith(axis) && key.includes(".range"));
    const { xaxis, yaxis } = chart.layout;
    if (moved("xaxis") && clockOf(chart)) {
      zoomTime(clockOf(chart), xaxis.range.map(xaxis.type === "date" ? secondsOf : Number).sort((one, other) => one - other));
    } else if (moved("xaxis")) {
      chart.ranges = { ...chart.ranges, xaxis: [...xaxis.range] };
    }

    if (moved("yaxis")) {
      chart.ranges = { ...chart.ranges, yaxis: [...yaxis.range] };
    }

    redraw(chart);
  });
}
