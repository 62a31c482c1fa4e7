// Saves a chart as a figure that stands by itself: it says whose data it shows, of when, and from which satellites.

/** A file's name lists this many satellites. It counts more. */
const mostSatellitesInName = 4;

/** Each part of a file's name is cut to this, so that the whole fits any file system. */
const longestNamePart = 50;

const plotlyText = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const plainText = text => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&#123;", "{").replaceAll("&amp;", "&");

/** Satellites in order, with three or more in a row as a range: "G01–G04, G09". */
function satellitesText(satellites) {
  const follows = (one, other) => one[0] === other[0] && Number(other.slice(1)) === Number(one.slice(1)) + 1;
  const runs = [];
  for (const satellite of satellites) {
    if (runs.length > 0 && follows(runs.at(-1).at(-1), satellite)) {
      runs.at(-1).push(satellite);
    } else {
      runs.push([satellite]);
    }
  }

  return runs.map(run => run.length > 2 ? `${run[0]}–${run.at(-1)}` : run.join(", ")).join(", ");
}

/** The satellites of the drawn traces. A chart that has none by name is of the one in its title, or else of all the page's. */
function satellitesOf(chart, drawn, page) {
  const satellites = labelsOf(chart.figure.data).some(isSatellite)
    ? labelsOf(drawn).filter(isSatellite)
    : chart.ariaLabel.match(/\b[A-Z]\d\d\b/g) ?? page.satellites.split(" ").filter(Boolean);
  return [...new Set(satellites)].sort();
}

/** The date, the times and their scale. */
function whenOf(chart, page) {
  if (chart.figure.layout.xaxis.type === "date") {
    const [from, to] = timeView(chart);
    const [first, last] = chart.figure.extent;
    const hasRows = from <= last && to >= first;
    return `${hasRows ? periodText(Math.max(from, first), Math.min(to, last)) : periodText(from, to)} ${clockOf(chart)}`;
  }

  return frameName(chart) ? plainText(frameName(chart))
    : !page.first ? "date unknown"
    : `${page.last ? "" : "from "}${periodText(Number(page.first), Number(page.last || page.first))} ${page.timeScale}`;
}

/** The traces with a legend entry for each label that has one on the page, or that a colour of its own tells apart. */
function withOwnLegend(chart, drawn) {
  const colourOf = trace => trace.line?.color ?? trace.marker?.color;
  const isListed = label => chart.figure.data.some(trace => trace.legendgroup === label && trace.showlegend);
  const hasOwnColour = trace => typeof colourOf(trace) === "string"
    && chart.figure.data.every(other => other.legendgroup === trace.legendgroup || colourOf(other) !== colourOf(trace));
  const entries = new Map();
  const isFuller = (trace, other) => !other || (!other.showlegend && trace.x.length > other.x.length);
  for (const trace of drawn.filter(each => each.legendgroup && (isListed(each.legendgroup) || hasOwnColour(each)))) {
    if (trace.showlegend || isFuller(trace, entries.get(trace.legendgroup))) {
      entries.set(trace.legendgroup, trace);
    }
  }

  return drawn.map(trace => ({ ...trace, showlegend: entries.get(trace.legendgroup) === trace }));
}

/** Breaks text into lines that fit a width. */
function wrap(text, width) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const fits = lines.length > 0 && textWidth(`${lines.at(-1)} ${word}`) <= width;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }

  return lines.map(plotlyText);
}

/** Lines of text at the top of a picture. Each stands alone, since SVG readers disagree on where plotly's second lines go. */
const heading = (lines, { margin }) => lines.map((text, index) => ({
  text,
  showarrow: false,
  xref: "paper",
  x: 0.5,
  xanchor: "center",
  xshift: (margin.r - margin.l) / 2,
  yref: "paper",
  y: 1,
  yanchor: "top",
  yshift: margin.t - 2 - index * titleLinePixels,
}));

function fileName(station, name, when, satellites) {
  const named = satellites.length > mostSatellitesInName ? `${satellites.length} satellites` : satellites.join(" ");
  const words = text => text.replaceAll(":", "").match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, longestNamePart);
  return [station, name, when, named].map(words).filter(Boolean).join("_");
}

function save(chart, format, scale) {
  const boldWidening = 1.1;
  const sideRoom = 16;
  const page = document.querySelector("main").dataset;
  const { data, layout } = compose(chart);
  const hasPoints = trace => trace.y.some(y => y !== null);
  const drawn = withOwnLegend(chart, data.filter(trace => trace.xaxis || (trace.visible === true && hasPoints(trace))));
  const satellites = satellitesOf(chart, drawn, page);
  const when = whenOf(chart, page);

  const width = layout.width - sideRoom;
  const lines = [
    ...wrap(`${page.station}: ${chart.ariaLabel}`, width / boldWidening).map(line => `<b>${line}</b>`),
    ...wrap([when, satellitesText(satellites)].filter(Boolean).join(" · "), width),
  ];
  const size = sizing(chart.figure, drawn, layout.width, lines.length);
  const annotations = [...heading(lines, size), ...layout.annotations ?? []];
  return Plotly.downloadImage(
    { data: drawn, layout: { ...layout, ...size, annotations, title: undefined } },
    { format, scale, width: size.width, height: size.height, filename: fileName(page.station, chart.ariaLabel, when, satellites) });
}

const saveButton = (format, scale) => ({
  name: format,
  title: `Save as ${format.toUpperCase()}`,
  icon: {
    svg: `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 28 16"><text y="13" font-size="12">${format.toUpperCase()}</text></svg>`,
  },
  click: chart => save(chart, format, scale),
});
