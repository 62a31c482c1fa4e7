// Hands each figure of the page to plotly.js as the reader wants it, and keeps a live page current. Chart.cs writes the figures.

const charts = () => [...document.querySelectorAll(".chart")];
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

const homeButton = { name: "home", title: "Show all", icon: Plotly.Icons.home, click: resetZoom };
const config = {
  displaylogo: false,
  displayModeBar: true,
  showTips: false,
  doubleClick: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", homeButton], [saveButton("svg", 1), saveButton("png", 2)]],
};

/** Reads a chart's figure, unless it is the one that it has. */
function load(chart) {
  const json = chart.nextElementSibling.textContent;
  if (json !== chart.json) {
    const { data, layout, about } = JSON.parse(json);
    const traces = data.map(trace => unpacked(trace));
    chart.figure = { data: traces, layout, about, extent: extent(traces) };
    chart.json = json;
    chart.drawnAs = null;
  }
}

/** The data and the layout for plotly: the figure, as the legend, the zoom and the slider have it. */
function compose(chart) {
  const { about } = chart.figure;
  const traces = tracesNow(chart).map(trace => ({ ...trace, visible: isShown(chart, trace.legendgroup) || "legendonly" }));
  const layout = {
    ...withRanges(structuredClone(chart.figure.layout), chart.ranges),
    ...sizing(chart.figure, traces, chart.clientWidth),
    template,
    dragmode: chart.layout?.dragmode,
  };
  if (!about.isOverTime) {
    return { data: about.frames ? withFrameTooltips(chart, traces) : traces, layout };
  }

  const view = timeView(chart);
  const data = rowsInView(traces, view, layout.width, isIsolating(chart));
  return layout.xaxis.type === "date"
    ? withDates({ data, layout }, view, about)
    : { data, layout: withRanges(layout, { xaxis: view }) };
}

/** All that a chart's picture depends on, beside its figure. */
const wishes = chart => JSON.stringify([
  chart.clientWidth,
  frameIndex(chart),
  chart.ranges ?? {},
  clockOf(chart) && timeView(chart),
  isIsolating(chart),
  labelsOf(chart.figure.data).map(label => isShown(chart, label)),
]);

async function draw(chart) {
  const isNew = !chart.layout;
  await Plotly.react(chart, { ...compose(chart), config });
  chart.style.minHeight = 0;
  if (isNew) {
    listenToLegend(chart);
    listenToZoom(chart);
  }
}

let drawing = Promise.resolve();
let waitingRedraws = 0;

/** Draws each chart whose picture is out of date, beginning with the one that the reader is looking at. */
function redraw(first) {
  waitingRedraws++;
  document.body.ariaBusy = "true";
  return drawing = drawing.then(async () => {
    for (const chart of new Set([first, ...charts()])) {
      if (chart?.clientWidth > 0 && chart.drawnAs !== wishes(chart)) {
        chart.drawnAs = wishes(chart);
        await draw(chart).catch(reportError);
        // The browser paints the first charts while the later ones wait.
        await pause(0);
      }
    }

    document.body.ariaBusy = `${--waitingRedraws > 0}`;
  });
}

/** A press holds a refresh back no longer than this, since its release may never be seen. */
const longestPressMilliseconds = 10000;

/** A finger's click comes a little after its release. */
const afterReleaseMilliseconds = 300;

let pressedUntil = 0;
const notePress = milliseconds => () => pressedUntil = performance.now() + milliseconds;
addEventListener("pointerdown", notePress(longestPressMilliseconds), true);
addEventListener("pointerup", notePress(afterReleaseMilliseconds), true);
addEventListener("pointercancel", notePress(afterReleaseMilliseconds), true);

/** Waits until nothing is being drawn or pressed. Moving a chart during a press would lose the reader's click or drag. */
async function atRest() {
  await drawing;
  while (performance.now() < pressedUntil) {
    await pause(afterReleaseMilliseconds);
    await drawing;
  }
}

/** Swaps in the page as the server now has it, but keeps each chart's element, and with it what the reader chose. */
async function refresh() {
  const patienceMilliseconds = 30000;
  const response = await fetch(location.href, { signal: AbortSignal.timeout(patienceMilliseconds) });
  const served = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = served.querySelector("main");
  await atRest();
  const old = new Map(charts().map(chart => [chart.ariaLabel, chart]));
  const tableOffsets = [...document.querySelectorAll(".scroll")].map(table => table.scrollLeft);
  const pageOffset = scrollY;
  for (const chart of fresh.querySelectorAll(".chart")) {
    chart.replaceWith(old.get(chart.ariaLabel) ?? chart);
    old.delete(chart.ariaLabel);
  }

  old.forEach(chart => Plotly.purge(chart));
  document.querySelector("main").replaceWith(fresh);
  document.title = served.title;
  document.querySelectorAll(".scroll").forEach((table, index) => table.scrollLeft = tableOffsets[index] ?? 0);
  scrollTo(0, pageOffset);
  charts().forEach(load);
  await redraw();
}

/** An old verdict must not pass for the present one. */
function showNoAnswer(since) {
  document.querySelector("#stale").hidden = false;
  const banner = document.querySelector("#banner");
  if (banner) {
    banner.className = "bad";
    banner.textContent = `No answer from the station since ${since.toISOString().slice(0, 19).replace("T", " ")} UTC`;
    document.title = `${banner.textContent} – ${document.querySelector("h1").textContent}`;
  }
}

async function run() {
  charts().forEach(load);
  document.querySelectorAll(".slider").forEach(listenToSlider);
  addEventListener("resize", () => redraw());
  await redraw();
  const seconds = Number(document.body.dataset.refreshSeconds);
  let answered = new Date();
  while (seconds > 0) {
    await pause(seconds * 1000);
    await refresh().then(() => answered = new Date(), () => showNoAnswer(answered));
  }
}

run();
