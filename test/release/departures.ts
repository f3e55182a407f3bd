/** The cases are solved to 1e-11 or better, and are in units that make their results of order 1. */
const RELATIVE = 1e-6;
const ABSOLUTE = 1e-8;

/**
 * Where some data departs from what the release gave. An object may have gained keys, but those of a row of a history
 * must come after the released ones.
 */
export function departures(now, released, path = '') {
  const differs = (found, wanted) => [`${path}: ${JSON.stringify(found)}, but was ${JSON.stringify(wanted)}`];
  if (typeof released === 'number' && typeof now === 'number')
    return Math.abs(now - released) <= RELATIVE * Math.abs(released) + ABSOLUTE ? [] : differs(now, released);
  if (!(released instanceof Object && now instanceof Object)) return now === released ? [] : differs(now, released);
  if (Array.isArray(released) && now.length !== released.length) return differs(now, released);

  const keys = Object.keys(released);
  const leading = Object.keys(now).slice(0, keys.length);
  if (/history\.\d+$/.test(path) && leading.some((key, k) => key !== keys[k])) return differs(leading, keys);
  return keys.flatMap((key) => departures(now[key], released[key], `${path}.${key}`));
}
