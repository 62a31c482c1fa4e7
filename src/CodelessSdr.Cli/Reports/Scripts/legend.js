// Which series the reader wants to see. One choice holds for all the charts of a page.

/** Plotly's own limit for the second click of a double-click. */
const doubleClickMilliseconds = 300;

/** The labels that the reader has switched off. */
const hidden = new Set();

/** The label that the reader wants to see alone, with the labels that give way to it. */
let alone = null;

const isSatellite = label => /^[A-Z]\d\d$/.test(label);

/** The truth, a model and the magnetic equator are dashed. They are what an isolated series is compared with. */
const isReference = trace => (trace.line?.dash ?? "solid") !== "solid";

const labelsOf = traces => traces.map(trace => trace.legendgroup).filter(Boolean);

/** Whether a chart has the isolated series. One that does not is left as it was, and not emptied. */
const isIsolating = chart => alone !== null && labelsOf(chart.figure.data).includes(alone.label);

const isShown = (chart, label) => !hidden.has(label) && !(isIsolating(chart) && alone.rivals.has(label));

function toggle(chart, label) {
  if (isShown(chart, label)) {
    hidden.add(label);
    alone = alone?.label === label ? null : alone;
  } else {
    hidden.delete(label);
    alone?.rivals.delete(label);
  }
}

/** Shows one series alone or, if it is alone already, all of them. */
function isolate(chart, label) {
  if (alone?.label === label) {
    alone = null;
    hidden.clear();
    return;
  }

  const own = labelsOf(chart.figure.data.filter(trace => !isReference(trace)));
  const satellites = isSatellite(label) ? charts().flatMap(each => labelsOf(each.figure?.data ?? [])).filter(isSatellite) : [];
  alone = { label, rivals: new Set([...own, ...satellites].filter(other => other !== label)) };
  hidden.delete(label);
}

/** Takes over a chart's legend from plotly, which would isolate a series by hiding everything else. */
function listenToLegend(chart) {
  let singleClick;
  const handler = (action, delayMilliseconds) => event => {
    const label = event.data[event.curveNumber].legendgroup;
    clearTimeout(singleClick);
    singleClick = setTimeout(() => {
      action(chart, label);
      redraw(chart);
    }, delayMilliseconds);
    return false;
  };
  chart.on("plotly_legendclick", handler(toggle, doubleClickMilliseconds));
  chart.on("plotly_legenddoubleclick", handler(isolate, 0));
}
