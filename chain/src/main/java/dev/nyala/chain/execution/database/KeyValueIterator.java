package dev.nyala.chain.execution.database;

import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import org.jspecify.annotations.Nullable;

/**
 * A place among one contract's keys that share a prefix. The end lies both before the first key and
 * after the last.
 */
public final class KeyValueIterator {
  private static final int AT_ROW = 0;
  private static final int ERASED = -1;
  private static final int AT_END = -2;

  private final StateReader state;
  private final Name contract;
  private final KeyRange range;

  /** Null at the end. */
  private @Nullable Key place;

  /** Once its key is erased the iterator stays erased, even if the key is set again. */
  private boolean isErased;

  KeyValueIterator(StateReader state, Name contract, Bytes prefix) {
    this.state = state;
    this.contract = contract;
    range = KeyRange.prefix(KeyValueRow.key(contract, prefix));
  }

  public int status() {
    return place == null ? AT_END : isErased ? ERASED : AT_ROW;
  }

  /** The row as it is now; null at the end. */
  public @Nullable KeyValueRow row() {
    Key at = place();
    return at == null ? null : state.require(Tables.KEY_VALUES, at);
  }

  public void next() {
    Key at = place();
    moveTo(state.first(Tables.KEY_VALUES, at == null ? range : range.above(at)));
  }

  public void previous() {
    Key at = place();
    moveTo(state.last(Tables.KEY_VALUES, at == null ? range : range.below(at)));
  }

  public void seek(Bytes key) {
    moveTo(state.first(Tables.KEY_VALUES, range.from(KeyValueRow.key(contract, key))));
  }

  public void moveToEnd() {
    moveTo(null);
  }

  public int compareWith(KeyValueIterator other) {
    if (!contract.equals(other.contract)) {
      throw ErrorCode.KV_BAD_ITER.because("iterators into two contracts' keys cannot be compared");
    }
    return compare(place(), other.place());
  }

  public int compareWithKey(Bytes key) {
    return compare(place(), KeyValueRow.key(contract, key));
  }

  void onErased(Key key) {
    isErased |= key.equals(place);
  }

  private static int compare(@Nullable Key left, @Nullable Key right) {
    return left == null || right == null
        ? Boolean.compare(left == null, right == null)
        : Integer.signum(left.compareTo(right));
  }

  private @Nullable Key place() {
    if (isErased) {
      throw ErrorCode.KV_BAD_ITER.because("the iterator's key has been erased");
    }
    return place;
  }

  private void moveTo(@Nullable KeyValueRow row) {
    place = row == null ? null : Tables.KEY_VALUES.keyOf(row);
    isErased = false;
  }
}
