import { fms } from '../shared/fma';

/**
 * Subtracts from a 4 × 4 tile the product of `depth` columns of `left` and rows of `right`, both packed in fours. The
 * tile takes 8 of the 16 vector registers, which leaves just enough for the operands.
 */
export function subtractProduct(tile: usize, stride: usize, left: usize, right: usize, depth: usize): void {
  let top0 = v128.load(tile);
  let bottom0 = v128.load(tile, 16);
  let top1 = v128.load(tile + stride);
  let bottom1 = v128.load(tile + stride, 16);
  let top2 = v128.load(tile + 2 * stride);
  let bottom2 = v128.load(tile + 2 * stride, 16);
  let top3 = v128.load(tile + 3 * stride);
  let bottom3 = v128.load(tile + 3 * stride, 16);
  for (const end = left + 32 * depth; left < end; left += 32, right += 32) {
    const top = v128.load(left);
    const bottom = v128.load(left, 16);
    let factor = v128.load64_splat(right);
    top0 = fms(top, factor, top0);
    bottom0 = fms(bottom, factor, bottom0);
    factor = v128.load64_splat(right, 8);
    top1 = fms(top, factor, top1);
    bottom1 = fms(bottom, factor, bottom1);
    factor = v128.load64_splat(right, 16);
    top2 = fms(top, factor, top2);
    bottom2 = fms(bottom, factor, bottom2);
    factor = v128.load64_splat(right, 24);
    top3 = fms(top, factor, top3);
    bottom3 = fms(bottom, factor, bottom3);
  }
  v128.store(tile, top0);
  v128.store(tile, bottom0, 16);
  v128.store(tile + stride, top1);
  v128.store(tile + stride, bottom1, 16);
  v128.store(tile + 2 * stride, top2);
  v128.store(tile + 2 * stride, bottom2, 16);
  v128.store(tile + 3 * stride, top3);
  v128.store(tile + 3 * stride, bottom3, 16);
}
