// Hands each figure of the page to plotly.js, and keeps a live page current. Chart.cs writes the figures.
(() => {
  "use strict";
  const touchScreen = matchMedia("(pointer: coarse)").matches;
  const leastPlotHeight = 180;
  const axis = {
    gridcolor: "#e4e7ec", linecolor: "#c9ced6", showline: true, mirror: true, zeroline: false,
    title: { standoff: 6, font: { size: 13 } },
  };
  const template = {
    layout: {
      font: { family: "Helvetica, Arial, sans-serif", size: 13, color: "#1c2330" },
      title: { font: { size: 14, weight: 600 }, x: 0.5, y: 1, yref: "container", yanchor: "top", pad: { t: 6 } },
      xaxis: { ...axis, tickangle: 0 },
      yaxis: { ...axis, automargin: "left" },
      legend: { orientation: "h", xanchor: "left", yanchor: "top", tracegroupgap: 0, maxheight: 2000 },
      coloraxis: { colorbar: { title: { font: { size: 13 } } } },
      hovermode: "closest",
      hoverlabel: { align: "left" },
      // On a touch screen a drag scrolls the page, until the reader picks zoom or pan.
      dragmode: touchScreen ? false : "zoom",
      modebar: { bgcolor: "#fff", color: "#5b6575", activecolor: "#0072b2" },
      sliderdefaults: { y: 0, pad: { t: 56 }, minorticklen: 0, currentvalue: { xanchor: "right" } },
      updatemenudefaults: { direction: "left", showactive: false, x: 0, xanchor: "left", y: 0, yanchor: "top", pad: { t: 48 } },
    },
  };

  /** The legend entries that the reader has switched off. They are off in every chart. */
  const hidden = new Set();
  const charts = () => [...document.querySelectorAll(".chart")];
  const view = chart => chart.layout.xaxis.range.join();
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: "13px Helvetica, Arial, sans-serif" });
  const visibility = trace => hidden.has(trace.legendgroup) ? "legendonly" : true;

  const saveButton = (format, scale) => ({
    name: format,
    title: `Save as ${format.toUpperCase()}`,
    icon: {
      svg: `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 28 16"><text y="13" font-size="12">${format.toUpperCase()}</text></svg>`,
    },
    click: chart => Plotly.downloadImage(chart, {
      format,
      scale,
      width: chart.clientWidth,
      height: chart.layout.height,
      filename: chart.ariaLabel.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-"),
    }),
  });
  const config = {
    displaylogo: false,
    displayModeBar: true,
    showTips: false,
    doubleClick: "reset",
    modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"], [saveButton("svg", 1), saveButton("png", 2)]],
  };

  /** The height that plotly will give a legend. On a phone it may be many rows. */
  function legendHeight(data, width) {
    const swatchAndGaps = 47, rowHeight = 20, padding = 10;
    let rows = 0, used = Infinity;
    for (const trace of data.filter(each => each.showlegend)) {
      const entry = ruler.measureText(trace.name).width + swatchAndGaps;
      [rows, used] = used + entry > width ? [rows + 1, entry] : [rows, used + entry];
    }

    return rows === 0 ? 0 : rows * rowHeight + padding;
  }

  /** Height over width of a map or of the sky, whose axes keep one scale. Any other chart takes the height that it is given. */
  function aspect({ xaxis, yaxis }) {
    const span = ({ range }) => range?.[1] - range?.[0];
    return yaxis.scaleanchor && (yaxis.scaleratio ?? 1) * span(yaxis) / span(xaxis) || Infinity;
  }

  /** The size and the margins of a chart. Plotly can find margins itself, but draws everything again for each that it moves. */
  function frame(chart, data, layout) {
    const width = chart.clientWidth, hasAxes = layout.xaxis.visible !== false;
    const [left, right] = [hasAxes ? 56 : 4, layout.coloraxis ? 68 : 14];
    const top = (layout.title ? 28 : 6) + (layout.xaxis2 ? 42 : 0);
    const axisRoom = !hasAxes ? 4 : layout.xaxis.type === "date" ? 60 : 46, sliderRoom = layout.sliders ? 90 : 0;
    chart.tallest ??= parseFloat(chart.style.minHeight) - top - axisRoom;
    chart.aspect ??= aspect(layout);
    const plotHeight = Math.min(chart.tallest, Math.max(leastPlotHeight, (width - left - right) * chart.aspect));
    const bottom = axisRoom + sliderRoom + legendHeight(data, width - right);
    return {
      width,
      height: top + plotHeight + bottom,
      margin: { autoexpand: false, l: left, r: right, t: top, b: bottom },
      // The legend is placed in fractions of the plot, and starts at the left edge of the picture.
      legend: { x: -left / (width - left - right), y: -(axisRoom + sliderRoom) / plotHeight },
    };
  }

  async function draw(chart, json) {
    const { data, layout, frames } = JSON.parse(json);
    for (const trace of data) {
      trace.visible = visibility(trace);
      // Plotly would shift a numeric time into the reader's time zone. It takes text as it is.
      if (layout.xaxis.type === "date") {
        trace.x = trace.x.map(seconds => seconds === null ? null : new Date(Math.round(seconds * 1000)).toISOString().slice(0, -1));
      }
    }

    Object.assign(layout, frame(chart, data, layout), { template, dragmode: chart.layout?.dragmode });
    // Dates are wide, and their labels would touch on a phone.
    layout.xaxis.nticks = layout.xaxis.type === "date" ? Math.max(4, Math.floor(layout.width / 90)) : undefined;
    await Plotly.newPlot(chart, { data, layout, frames, config });
    chart.style.minHeight = 0;
    const whole = view(chart);
    chart.isZoomed = () => view(chart) !== whole && !chart.layout.xaxis.autorange;
    chart.on("plotly_restyle", () => shareLegend(chart));
  }

  function resize(chart) {
    if (chart.clientWidth > 0 && chart.layout.width !== chart.clientWidth) {
      Plotly.relayout(chart, frame(chart, chart.data, chart.layout));
    }
  }

  function shareLegend(source) {
    for (const trace of source.data.filter(each => each.legendgroup)) {
      hidden[trace.visible === true ? "delete" : "add"](trace.legendgroup);
    }

    for (const chart of charts().filter(other => other.data?.some(trace => trace.visible !== visibility(trace)))) {
      Plotly.update(chart, { visible: chart.data.map(visibility) });
    }
  }

  async function drawAll() {
    for (const chart of charts()) {
      const json = chart.nextElementSibling.textContent;
      // A live chart stands still while the reader is zoomed in on it.
      if (json !== chart.drawnJson && !chart.isZoomed?.()) {
        chart.drawnJson = json;
        await draw(chart, json).catch(reportError);
        // The browser paints the first charts while the later ones wait.
        await new Promise(resolve => setTimeout(resolve));
      }
    }

    document.body.ariaBusy = "false";
  }

  /** Swaps in the page as the server now has it, but keeps each chart's element, and with it the zoom. */
  async function refresh() {
    const patienceMilliseconds = 30000;
    const response = await fetch(location.href, { signal: AbortSignal.timeout(patienceMilliseconds) });
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("main");
    const old = new Map(charts().map(chart => [chart.ariaLabel, chart]));
    const tableOffsets = [...document.querySelectorAll(".scroll")].map(table => table.scrollLeft);
    const pageOffset = scrollY;
    for (const chart of fresh.querySelectorAll(".chart")) {
      chart.replaceWith(old.get(chart.ariaLabel) ?? chart);
      old.delete(chart.ariaLabel);
    }

    old.forEach(chart => Plotly.purge(chart));
    document.querySelector("main").replaceWith(fresh);
    document.querySelectorAll(".scroll").forEach((table, index) => table.scrollLeft = tableOffsets[index] ?? 0);
    scrollTo(0, pageOffset);
    await drawAll();
  }

  async function run() {
    addEventListener("resize", () => charts().filter(chart => chart.data).forEach(resize));
    await drawAll();
    for (const seconds = Number(document.body.dataset.refreshSeconds); seconds > 0;) {
      await new Promise(resolve => setTimeout(resolve, seconds * 1000));
      await refresh().catch(() => document.querySelector("#stale").hidden = false);
    }
  }

  run();
})();
