package dev.nyala.chainbase;

import org.jspecify.annotations.Nullable;

/**
 * The keys from {@code start}, inclusive, to {@code end}, exclusive. Each method narrows the range.
 *
 * @param start the least key in the range
 * @param end the least key above the range, or null for no bound
 */
public record KeyRange(Key start, @Nullable Key end) {
  /** Every key. */
  public static final KeyRange ALL = new KeyRange(Key.EMPTY, null);

  /** Returns the keys that start with {@code prefix}. */
  public static KeyRange prefix(Key prefix) {
    return new KeyRange(prefix, prefix.prefixEnd());
  }

  /** Returns the range of one key. */
  public static KeyRange only(Key key) {
    return new KeyRange(key, key.successor());
  }

  /** Keeps the keys that are in another range too. */
  public KeyRange within(KeyRange other) {
    return other.end == null ? from(other.start) : from(other.start).below(other.end);
  }

  /** Keeps the keys at or above {@code key}. */
  public KeyRange from(Key key) {
    return key.compareTo(start) > 0 ? new KeyRange(key, end) : this;
  }

  /** Keeps the keys above {@code key}. */
  public KeyRange above(Key key) {
    return from(key.successor());
  }

  /** Keeps the keys below {@code key}. */
  public KeyRange below(Key key) {
    return key.isBelow(end) ? new KeyRange(start, key) : this;
  }

  /** Keeps the keys at or below {@code key}. */
  public KeyRange through(Key key) {
    return below(key.successor());
  }

  /** Keeps the keys that start with {@code prefix} or are below it. */
  public KeyRange throughPrefix(Key prefix) {
    Key limit = prefix.prefixEnd();
    return limit == null ? this : below(limit);
  }

  /** Tells whether {@code key} is in the range. */
  public boolean contains(Key key) {
    return key.compareTo(start) >= 0 && key.isBelow(end);
  }

  boolean isEmpty() {
    return !start.isBelow(end);
  }
}
