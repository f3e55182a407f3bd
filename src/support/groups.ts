/** Lists of values by a key, such as the messages for each rank. */
export class Groups<T, Key = number> extends Map<Key, T[]> {
  add(key: Key, ...values: T[]): void {
    const group = this.get(key);
    if (group) group.push(...values);
    else this.set(key, values);
  }
}
