/** Steady conduction in the ground by finite volumes. It shares no formula with the product. */

/** Cell edges: even steps between two bounds, and growing ones from there out to two limits. */
function edges(from, to, step, lowest, highest) {
  const all = Array.from({ length: Math.round((to - from) / step) + 1 }, (_, index) => from + index * step);
  for (let size = step; all.at(-1) < highest; size *= 1.25) all.push(all.at(-1) + size);
  for (let size = step; all[0] > lowest + 1e-9; size *= 1.25) all.unshift(Math.max(all[0] - size, lowest));
  return all;
}

/** Gaussian elimination of a symmetric band. Row i holds the entries from (i, i) to (i, i + reach). */
function solveBand(rows, reach, load) {
  for (const [index, row] of rows.entries()) {
    for (let offset = 1; offset <= reach && index + offset < rows.length; offset++) {
      const factor = row[offset] / row[0];
      if (factor === 0) continue;
      const below = rows[index + offset];
      for (let at = offset; at <= reach; at++) below[at - offset] -= factor * row[at];
      load[index + offset] -= factor * load[index];
    }
  }
  for (let index = rows.length - 1; index >= 0; index--) {
    for (let offset = 1; offset <= reach && index + offset < rows.length; offset++)
      load[index] -= rows[index][offset] * load[index + offset];
    load[index] /= rows[index][0];
  }
  return load;
}

/**
 * The heat in W/m that each body gives off. A body has `holds(x, depth)`, a `rise` above the ground's surface in K,
 * and maybe a `film` in W/(m²·K). `fine` is [left, right, top, bottom], the part with cells of size `step`.
 */
export function groundLosses({ bodies, conductivity, fine, step }) {
  const xs = edges(fine[0], fine[1], step, -60, 60);
  const ys = edges(fine[2], fine[3], step, 0, 60);
  const reach = ys.length - 1;
  const cells = xs.slice(1).flatMap((right, column) =>
    ys.slice(1).map((bottom, row) => {
      const [x, y] = [(xs[column] + right) / 2, (ys[row] + bottom) / 2];
      return {
        x,
        y,
        width: right - xs[column],
        height: bottom - ys[row],
        body: bodies.find(({ holds }) => holds(x, y)),
      };
    }),
  );
  const resistance = (a, b) => {
    if (!a.body && !b.body && conductivity(a.x, a.y) === conductivity(b.x, b.y))
      return Math.hypot(b.x - a.x, b.y - a.y) / conductivity(a.x, a.y);
    let sum = 0;
    for (let part = 0.5; part < 40; part++) {
      const [x, y] = [a.x + ((b.x - a.x) * part) / 40, a.y + ((b.y - a.y) * part) / 40];
      if (!bodies.some(({ holds }) => holds(x, y))) sum += 1 / conductivity(x, y);
    }
    return (Math.max(sum, 1e-3) * Math.hypot(b.x - a.x, b.y - a.y)) / 40;
  };
  const rows = cells.map(({ body }) => new Float64Array(reach + 1).fill(body ? 1 : 0, 0, 1));
  const load = new Float64Array(cells.length);
  const contacts = [];
  const join = (a, b, area) => {
    if (cells[a].body && cells[b].body) return;
    const body = cells[a].body ?? cells[b].body;
    const conductance = area / (resistance(cells[a], cells[b]) + (body?.film ? 1 / body.film : 0));
    for (const cell of [a, b].filter((each) => !cells[each].body)) {
      rows[cell][0] += conductance;
      if (!body) continue;
      load[cell] += conductance * body.rise;
      contacts.push({ body, cell, conductance });
    }
    if (!body) rows[a][b - a] = -conductance;
  };
  for (const [index, cell] of cells.entries()) {
    if (index % reach === 0) rows[index][0] += cell.width / resistance(cell, { x: cell.x, y: 0 });
    else join(index - 1, index, cell.width);
    if (index >= reach) join(index - reach, index, cell.height);
  }
  const rises = solveBand(rows, reach, load);
  return bodies.map((each) =>
    contacts.reduce(
      (sum, { body, cell, conductance }) => sum + (body === each ? conductance * (body.rise - rises[cell]) : 0),
      0,
    ),
  );
}
