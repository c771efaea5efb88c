package dev.nyala.chainbase;

import java.util.LinkedHashSet;
import java.util.List;

/** The keys that one transaction has changed, by which later ones may be out of date. */
public final class WrittenKeys {
  public static final WrittenKeys NONE = new WrittenKeys(List.of());

  private final List<IndexKey> keys;

  WrittenKeys(List<IndexKey> keys) {
    this.keys = keys;
  }

  public boolean isEmpty() {
    return keys.isEmpty();
  }

  List<IndexKey> asList() {
    return keys;
  }

  WrittenKeys and(WrittenKeys others) {
    var all = new LinkedHashSet<>(keys);
    all.addAll(others.keys);
    return new WrittenKeys(List.copyOf(all));
  }
}
