// The numbers of a figure: unpacks them, and picks those that a view needs. PackedNumbers.cs packs them.

/** A chart draws every row in view up to this many. Beyond that a browser grows slow, and the eye sees no more. */
const mostRowsDrawn = 20000;

/** Where rows are thinned, a stretch this wide keeps its least and its greatest. */
const stretchPixels = 2;

/** An array of numbers with null for a gap, from itself or from its packed form. */
function unpack(numbers) {
  if (!numbers?.steps) {
    return numbers;
  }

  const values = [];
  const perUnit = 10 ** numbers.decimals;
  let total = 0;
  for (const entry of numbers.steps) {
    const [step, count] = Array.isArray(entry) ? entry : [entry, 1];
    for (let repeat = 0; repeat < count; repeat++) {
      total += step ?? 0;
      values.push(step === null ? null : total / perUnit);
    }
  }

  return values;
}

const noDots = trace => ({ x: [null], y: [null], marker: { ...trace.marker, color: [0] } });

/** A trace, or a frame of one, with its numbers as plotly takes them. */
function unpacked(trace, numbers = trace) {
  const x = unpack(numbers.x) ?? trace.x;
  const y = unpack(numbers.y) ?? trace.y;
  const whole = { ...trace, x, y };
  if (numbers.colours) {
    const color = unpack(numbers.colours);
    // With no dot at all, plotly would take the colour bar away.
    Object.assign(whole, color.length > 0 ? { marker: { ...trace.marker, color } } : noDots(trace));
  }

  if (numbers.z) {
    const cells = unpack(numbers.z);
    whole.z = y.map((_, row) => cells.slice(row * x.length, (row + 1) * x.length));
  }

  return whole;
}

/** The least and the greatest x of some traces. */
function extent(traces) {
  let least = Infinity;
  let most = -Infinity;
  for (const trace of traces) {
    for (const x of trace.x ?? []) {
      least = Math.min(least, x ?? least);
      most = Math.max(most, x ?? most);
    }
  }

  return [least, most];
}

/** The indices of the points between two values of x, of those that a line joins them to, and of the gaps after them. */
function inView({ x, mode }, [from, to]) {
  const reach = mode === "markers" ? 0 : 1;
  const indices = [];
  for (let index = 0; index < x.length; index++) {
    const before = x[index - reach] ?? x[index];
    const after = x[index + reach] ?? x[index];
    const isWanted = x[index] === null
      ? indices.length > 0 && x[indices.at(-1)] !== null
      : Math.min(before, x[index], after) <= to && Math.max(before, x[index], after) >= from;
    if (isWanted) {
      indices.push(index);
    }
  }

  return indices;
}

/** Of some indices, those of the gaps, of the ends of each line, and of the least and the greatest y in each stretch of x. */
function extremes({ x, y }, indices, stretch) {
  const stretchOf = index => x[index] === null ? NaN : Math.floor(x[index] / stretch);
  const isEnd = index => (x[index - 1] ?? null) === null || (x[index + 1] ?? null) === null;
  const kept = [];
  for (let start = 0, end = 1; start < indices.length; start = end++) {
    let least = indices[start];
    let most = least;
    for (; end < indices.length && stretchOf(indices[end]) === stretchOf(indices[start]); end++) {
      least = y[indices[end]] < y[least] ? indices[end] : least;
      most = y[indices[end]] > y[most] ? indices[end] : most;
    }

    kept.push(...indices.slice(start, end).filter(index => index === least || index === most || isEnd(index)));
  }

  return kept;
}

/** The traces with only the rows in view, so that plotly fits the vertical axis to them. Lines are thinned if they have too many. */
function rowsInView(traces, view, widthPixels, showsEveryRow) {
  const indices = traces.map(trace => trace.visible === true && !trace.z ? inView(trace, view) : []);
  const isCrowded = !showsEveryRow && indices.reduce((count, each) => count + each.length, 0) > mostRowsDrawn;
  const stretch = (view[1] - view[0]) * stretchPixels / widthPixels;
  return traces.map((trace, place) => {
    if (trace.z) {
      return trace;
    }

    const kept = isCrowded && trace.mode === "lines" ? extremes(trace, indices[place], stretch) : indices[place];
    // Plotly drops a trace with no points from the legend, where the reader may want it.
    const pick = values => kept.length === 0 ? [null] : kept.map(index => values[index]);
    return { ...trace, x: pick(trace.x), y: pick(trace.y) };
  });
}
