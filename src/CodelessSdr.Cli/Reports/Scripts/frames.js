// Maps through time. The charts of one figure share a slider, and each one's tooltip gives the values of all.

const frameMilliseconds = 150;

const sliderOf = chart => chart.closest("figure").querySelector(".slider input");
const frameIndex = chart => Number(sliderOf(chart)?.value ?? 0);
const frameName = chart => chart.figure.about.frames?.[frameIndex(chart)];

/** A chart's traces at the slider's time. */
const tracesNow = chart => chart.figure.data.map(trace => trace.frames ? unpacked(trace, trace.frames[frameIndex(chart)]) : trace);

function nearest(values, wanted) {
  const distances = values.map(value => Math.abs(value - wanted));
  return distances.indexOf(Math.min(...distances));
}

/** Adds the time to each tooltip, and the value in each heat map of the figure, also over a station. They share one grid. */
function withFrameTooltips(chart, traces) {
  const maps = [...chart.closest("figure").querySelectorAll(".chart")]
    .map(other => ({ title: other.figure.layout.coloraxis?.colorbar.title.text, cells: tracesNow(other).find(trace => trace.z) }))
    .filter(map => map.cells);
  const values = (row, column) => maps.map(({ title, cells }) => `<br>${title}: ${cells.z[row][column] ?? "unknown"}`).join("");
  const valuesAt = (x, y) => maps.length === 0 ? "" : values(nearest(maps[0].cells.y, y), nearest(maps[0].cells.x, x));
  return traces.map(trace => !trace.hovertemplate ? trace : {
    ...trace,
    hovertemplate: trace.hovertemplate.replace("<extra>", () => `%{customdata}<br>${frameName(chart)}<extra>`),
    customdata: trace.z?.map((cells, row) => cells.map((_, column) => values(row, column)))
      ?? trace.x.map((x, index) => valuesAt(x, trace.y[index])),
  });
}

function listenToSlider(slider) {
  const [button, input, output] = slider.children;
  const chart = slider.closest("figure").querySelector(".chart");
  const show = () => {
    output.textContent = input.ariaValueText = plainText(frameName(chart));
    return redraw(chart);
  };

  let playing = null;
  async function play() {
    const run = playing = {};
    input.value = input.value === input.max ? 0 : input.value;
    while (playing === run && input.value !== input.max) {
      input.stepUp();
      await Promise.all([show(), pause(frameMilliseconds)]);
    }

    playing = playing === run ? null : playing;
  }

  input.addEventListener("input", show);
  button.addEventListener("click", async () => {
    if (playing) {
      playing = null;
    } else {
      button.textContent = "Pause";
      await play();
    }

    button.textContent = playing ? "Pause" : "Play";
  });
}
