/**
 * Linear interpolation in a table sorted by its first column, level beyond its ends.
 * @param {number[][]} table
 * @param {number} key
 * @param {number} column
 */
export function between(table, key, column) {
  let [low, high] = [0, table.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (table[middle][0] <= key) low = middle;
    else high = middle;
  }
  const share = clamp((key - table[low][0]) / (table[high][0] - table[low][0] || 1), 0, 1);
  return table[low][column] + (table[high][column] - table[low][column]) * share;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * @param {Vertex[]} track
 * @param {number} pk
 * @returns {Point}
 */
export function placeOn(track, pk) {
  return [between(track, pk, 1), between(track, pk, 2)];
}

/**
 * @param {Vertex[]} track
 * @param {number} from
 * @param {number} to
 * @returns {Point[]}
 */
export function stretchOf(track, from, to) {
  const inner = track.filter(([pk]) => pk > from && pk < to).map(([, x, y]) => /** @type {Point} */ ([x, y]));
  return [placeOn(track, from), ...inner, placeOn(track, to)];
}

/**
 * Takes a length off the start of a polyline, but never more than part of it.
 * @param {Point[]} points
 * @param {number} length
 * @returns {Point[]}
 */
export function trimStart([first, second, ...rest], length) {
  const span = Math.hypot(second[0] - first[0], second[1] - first[1]);
  if (span <= length && rest.length) return trimStart([second, ...rest], length - span);
  const share = Math.min(0.45, length / (span || 1));
  return [[first[0] + (second[0] - first[0]) * share, first[1] + (second[1] - first[1]) * share], second, ...rest];
}

/** @param {Point[]} points */
export function pathThrough(points) {
  return `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
}

/**
 * @param {Point} centre
 * @param {number} width
 * @param {number} height
 * @returns {Box}
 */
export function boxAround([x, y], width, height) {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

/**
 * Boxes that cover a thick polyline closely, slopes included.
 * @param {Point[]} points
 * @param {number} thickness
 */
export function boxesAlong(points, thickness) {
  return points.slice(1).flatMap(([x, y], index) => {
    const [x0, y0] = points[index];
    const count = Math.ceil(Math.min(Math.abs(x - x0), Math.abs(y - y0)) / 4) || 1;
    const [dx, dy] = [(x - x0) / count, (y - y0) / count];
    return Array.from({ length: count }, (_, n) =>
      boxAround([x0 + dx * (n + 0.5), y0 + dy * (n + 0.5)], Math.abs(dx) + thickness, Math.abs(dy) + thickness),
    );
  });
}
