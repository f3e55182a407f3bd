import { word } from '../shared/access';

/** A count, then the addresses of that many items. */
@unmanaged
export class List<T> {
  length: usize;

  at(index: usize): T {
    return changetype<T>(word(changetype<usize>(this), index + 1));
  }
}
