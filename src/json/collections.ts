export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** A Map or a WeakMap. */
interface Store<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

export function append<K, T>(groups: Store<K, T[]>, key: K, item: T): void {
  const group = groups.get(key);
  // Most groups stay at one item, and a list that starts empty makes room for 17.
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** The map's value for a key, made on first use. */
export function cached<K, V>(cache: Store<K, V>, key: K, make: (key: K) => V): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make(key)));
  return value;
}

/** A value that is made on first use. For a module, too: in the joined file each `require` copies its exports. */
export function once<V>(make: () => V): () => V {
  let value: V | undefined;
  return () => (value ??= make());
}

/** For a pure function that sees the same few arguments many times. It remembers only the first thousand. */
export function memoized<K, V>(compute: (key: K) => V): (key: K) => V {
  const results = new Map<K, V>();
  return (key) => results.get(key) ?? (results.size < 1000 ? cached(results, key, compute) : compute(key));
}
