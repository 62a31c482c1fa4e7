// What all charts look like, and their sizes.

const leastPlotHeight = 180;
const titleLinePixels = 17;
const fontFamily = "Helvetica, Arial, sans-serif";
const axisLook = {
  gridcolor: "#e4e7ec", linecolor: "#c9ced6", showline: true, mirror: true, zeroline: false,
  title: { standoff: 6, font: { size: 13 } },
};
const template = {
  layout: {
    font: { family: fontFamily, size: 13, color: "#1c2330" },
    title: { font: { size: 14, weight: 600 }, x: 0.5, y: 1, yref: "container", yanchor: "top", pad: { t: 6 } },
    xaxis: { ...axisLook, tickangle: 0 },
    yaxis: { ...axisLook, automargin: "left" },
    legend: { orientation: "h", xanchor: "left", yanchor: "top", tracegroupgap: 0, maxheight: 2000 },
    coloraxis: { colorbar: { title: { font: { size: 13 } } } },
    hovermode: "closest",
    hoverlabel: { align: "left" },
    // On a touch screen a drag scrolls the page, until the reader picks zoom or pan.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    modebar: { bgcolor: "#fff", color: "#5b6575", activecolor: "#0072b2" },
  },
};

const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `13px ${fontFamily}` });
const textWidth = text => ruler.measureText(text).width;

/** The height that plotly will give a legend. On a phone it may be many rows. */
function legendHeight(data, width) {
  const swatchAndGaps = 47;
  const rowHeight = 20;
  const padding = 10;
  let rows = 0;
  let used = Infinity;
  for (const trace of data.filter(each => each.showlegend)) {
    const entry = textWidth(trace.name) + swatchAndGaps;
    const fits = used + entry <= width;
    rows += fits ? 0 : 1;
    used = fits ? used + entry : entry;
  }

  return rows === 0 ? 0 : rows * rowHeight + padding;
}

/** Height over width of a map or of the sky, whose axes keep one scale. Any other chart takes the height that it is given. */
function aspect({ xaxis, yaxis }) {
  const span = ({ range }) => range?.[1] - range?.[0];
  return yaxis.scaleanchor && (yaxis.scaleratio ?? 1) * span(yaxis) / span(xaxis) || Infinity;
}

/** The size and the margins of a chart. Plotly can find margins itself, but draws everything again for each that it moves. */
function sizing({ layout, about }, data, width, titleLines = layout.title ? 1 : 0) {
  const roomAbove = lines => (lines > 0 ? 11 + lines * titleLinePixels : 6) + (about.localOffsetSeconds === undefined ? 0 : 42);
  const hasAxes = layout.xaxis.visible !== false;
  const left = hasAxes ? 66 : 4;
  const right = layout.coloraxis ? 96 : 14;
  const axisRoom = !hasAxes ? 4 : layout.xaxis.type === "date" ? 60 : 46;
  const tallest = about.height - roomAbove(layout.title ? 1 : 0) - axisRoom;
  const plotHeight = Math.min(tallest, Math.max(leastPlotHeight, (width - left - right) * aspect(layout)));
  const top = roomAbove(titleLines);
  const bottom = axisRoom + legendHeight(data, width - right);
  return {
    width,
    height: top + plotHeight + bottom,
    margin: { autoexpand: false, l: left, r: right, t: top, b: bottom },
    showlegend: data.some(trace => trace.showlegend),
    // The legend is placed in fractions of the plot, and starts at the left edge of the picture.
    legend: { x: -left / (width - left - right), y: -axisRoom / plotHeight },
  };
}
