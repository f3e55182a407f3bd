// Arrays by their addresses: of words, which are indices or addresses, and of reals.

export function word(array: usize, index: usize): usize {
  return load<usize>(array + (index << 2));
}

export function setWord(array: usize, index: usize, value: usize): void {
  store<usize>(array + (index << 2), value);
}

export function real(array: usize, index: usize): f64 {
  return load<f64>(array + (index << 3));
}

export function setReal(array: usize, index: usize, value: f64): void {
  store<f64>(array + (index << 3), value);
}

export function addTo(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

export function addReal(array: usize, index: usize, value: f64): void {
  addTo(array + (index << 3), value);
}

/** The sum of a pair. */
export function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}
