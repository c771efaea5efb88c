package dev.nyala.chain.execution.database;

import dev.nyala.chain.state.KeyValueLimitsRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One receiver's access to the key-value stores: its writes with their RAM, its iterators, and the
 * value that it last got.
 */
public final class KeyValueStore {
  private final WritableState state;
  private final RunningContract running;

  /**
   * By handle, from 1. Handles are consensus: the last to be given back is the first to be used
   * again.
   */
  private final List<@Nullable KeyValueIterator> iterators = new ArrayList<>();

  private final Deque<Integer> freeHandles = new ArrayDeque<>();
  private Bytes lastValue = Bytes.EMPTY;

  KeyValueStore(WritableState state, RunningContract running) {
    this.state = state;
    this.running = running;
  }

  /** Returns by how much the row has grown. */
  public long set(Name contract, ContractBuffer key, ContractBuffer value, Name payer) {
    beginWrite(contract);
    KeyValueLimitsRow limits = KeyValueLimitsRow.of(state);
    requireWithin("key", key, limits.maxKeySize(), ErrorCode.KV_LIMIT_EXCEEDED);
    requireWithin("value", value, limits.maxValueSize(), ErrorCode.KV_LIMIT_EXCEEDED);
    RowWrites.requirePayer(payer);
    var row = new KeyValueRow(contract, key.toBytes(), value.toBytes(), payer);
    KeyValueRow old = state.get(Tables.KEY_VALUES, Tables.KEY_VALUES.keyOf(row));
    running.operations().keyValueChanged(old, row);
    if (old == null) {
      running.billTableRam(payer, row.billableSize());
      state.insert(Tables.KEY_VALUES, row);
      return row.billableSize();
    }
    RowWrites.rebill(
        running::billTableRam, old.payer(), old.billableSize(), payer, row.billableSize());
    state.update(Tables.KEY_VALUES, row);
    return row.billableSize() - old.billableSize();
  }

  /** Returns the refund as a negative number, or 0 if there was no such key. */
  public long erase(Name contract, Bytes key) {
    beginWrite(contract);
    Key place = KeyValueRow.key(contract, key);
    KeyValueRow row = state.get(Tables.KEY_VALUES, place);
    if (row == null) {
      return 0;
    }
    running.billTableRam(row.payer(), -row.billableSize());
    running.operations().keyValueChanged(row, null);
    state.remove(Tables.KEY_VALUES, row);
    for (KeyValueIterator iterator : iterators) {
      if (iterator != null) {
        iterator.onErased(place);
      }
    }
    return -row.billableSize();
  }

  /** Tells whether the key exists, and makes its value the {@link #lastValue}. */
  public boolean get(Name contract, Bytes key) {
    KeyValueRow row = state.get(Tables.KEY_VALUES, KeyValueRow.key(contract, key));
    lastValue = row == null ? Bytes.EMPTY : row.value();
    return row != null;
  }

  /** Empty after any write. */
  public Bytes lastValue() {
    return lastValue;
  }

  public int createIterator(Name contract, ContractBuffer prefix) {
    KeyValueLimitsRow limits = KeyValueLimitsRow.of(state);
    if (iterators.size() - freeHandles.size() >= limits.maxIterators()) {
      throw ErrorCode.KV_BAD_ITER.because(
          "the chain allows "
              + limits.maxIterators()
              + " iterators at once; destroy those that are done");
    }
    requireWithin("prefix", prefix, limits.maxKeySize(), ErrorCode.KV_BAD_ITER);
    if (freeHandles.isEmpty()) {
      iterators.add(null);
      freeHandles.push(iterators.size());
    }
    int handle = freeHandles.pop();
    iterators.set(handle - 1, new KeyValueIterator(state, contract, prefix.toBytes()));
    return handle;
  }

  public void destroyIterator(int handle) {
    var _ = iterator(handle);
    iterators.set(handle - 1, null);
    freeHandles.push(handle);
  }

  public KeyValueIterator iterator(int handle) {
    KeyValueIterator iterator =
        handle > 0 && handle <= iterators.size() ? iterators.get(handle - 1) : null;
    if (iterator == null) {
      throw ErrorCode.KV_BAD_ITER.because(
          Integer.toUnsignedString(handle) + " is not a key-value iterator");
    }
    return iterator;
  }

  private void beginWrite(Name contract) {
    RowWrites.requireWritable(running);
    if (!contract.equals(running.receiver())) {
      throw ErrorCode.TABLE_OPERATION_NOT_PERMITTED.because(
          running.receiver() + " may not change the keys of " + contract);
    }
    lastValue = Bytes.EMPTY;
  }

  private static void requireWithin(
      String what, ContractBuffer bytes, long limit, ErrorCode refusal) {
    if (bytes.length() > limit) {
      throw refusal.because(
          "the " + what + " has " + bytes.length() + " bytes, and the chain allows " + limit);
    }
  }
}
