package dev.nyala.protocol.crypto.bls;

import java.util.LinkedHashMap;
import java.util.function.Function;

/** Remembers a function's most recently used results. It computes them outside its lock. */
final class RecentValues<K, V> {
  private final LinkedHashMap<K, V> values = new LinkedHashMap<>(16, 0.75f, true);
  private final int capacity;
  private final Function<K, V> function;

  RecentValues(int capacity, Function<K, V> function) {
    this.capacity = capacity;
    this.function = function;
  }

  V get(K key) {
    synchronized (values) {
      V known = values.get(key);
      if (known != null) {
        return known;
      }
    }
    V value = function.apply(key);
    synchronized (values) {
      values.put(key, value);
      if (values.size() > capacity) {
        values.pollFirstEntry();
      }
    }
    return value;
  }
}
