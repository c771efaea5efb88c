package dev.nyala.chain.host;

import static dev.nyala.chain.feature.Feature.KV_DATABASE;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.database.KeyValueIterator;
import dev.nyala.chain.execution.database.KeyValueStore;
import dev.nyala.chain.execution.database.RowWrites;
import dev.nyala.chain.host.HostFunction.Access;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.state.KeyValueLimitsRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.function.Function;

/**
 * EOSIO 2.1's key-value stores: for each contract, one map of bytes to bytes in the order of its
 * keys.
 */
public final class KeyValueFunctions {
  private static final int PARAMETERS_VERSION = 0;

  private KeyValueFunctions() {}

  @HostFunction(name = "kv_set", feature = KV_DATABASE)
  public static long set(
      ActionContext context, Name contract, MemorySpan key, MemorySpan value, Name payer) {
    MemorySpan.requireDisjoint(key, value);
    return context.database().keyValues().set(contract, key, value, payer);
  }

  @HostFunction(name = "kv_erase", feature = KV_DATABASE)
  public static long erase(ActionContext context, Name contract, MemorySpan key) {
    return context.database().keyValues().erase(contract, key.toBytes());
  }

  @HostFunction(name = "kv_get", feature = KV_DATABASE)
  public static int get(
      ActionContext context, Name contract, MemorySpan key, @Pointer(4) MemorySpan valueSize) {
    MemorySpan.requireDisjoint(key, valueSize);
    KeyValueStore store = context.database().keyValues();
    boolean exists = store.get(contract, key.toBytes());
    putSize(valueSize, store.lastValue());
    return exists ? 1 : 0;
  }

  @HostFunction(name = "kv_get_data", feature = KV_DATABASE)
  public static int getData(ActionContext context, int offset, MemorySpan buffer) {
    Bytes value = context.database().keyValues().lastValue();
    copy(value, offset, buffer);
    return value.size();
  }

  @HostFunction(name = "kv_it_create", feature = KV_DATABASE)
  public static int create(ActionContext context, Name contract, MemorySpan prefix) {
    return context.database().keyValues().createIterator(contract, prefix);
  }

  @HostFunction(name = "kv_it_destroy", feature = KV_DATABASE)
  public static void destroy(ActionContext context, int handle) {
    context.database().keyValues().destroyIterator(handle);
  }

  @HostFunction(name = "kv_it_status", feature = KV_DATABASE)
  public static int status(ActionContext context, int handle) {
    return iterator(context, handle).status();
  }

  @HostFunction(name = "kv_it_compare", feature = KV_DATABASE)
  public static int compare(ActionContext context, int left, int right) {
    return iterator(context, left).compareWith(iterator(context, right));
  }

  @HostFunction(name = "kv_it_key_compare", feature = KV_DATABASE)
  public static int compareKey(ActionContext context, int handle, MemorySpan key) {
    return iterator(context, handle).compareWithKey(key.toBytes());
  }

  @HostFunction(name = "kv_it_move_to_end", feature = KV_DATABASE)
  public static int moveToEnd(ActionContext context, int handle) {
    KeyValueIterator iterator = iterator(context, handle);
    iterator.moveToEnd();
    return iterator.status();
  }

  @HostFunction(name = "kv_it_next", feature = KV_DATABASE)
  public static int next(
      ActionContext context,
      int handle,
      @Pointer(4) MemorySpan keySize,
      @Pointer(4) MemorySpan valueSize) {
    MemorySpan.requireDisjoint(keySize, valueSize);
    KeyValueIterator iterator = iterator(context, handle);
    iterator.next();
    return describe(iterator, keySize, valueSize);
  }

  @HostFunction(name = "kv_it_prev", feature = KV_DATABASE)
  public static int previous(
      ActionContext context,
      int handle,
      @Pointer(4) MemorySpan keySize,
      @Pointer(4) MemorySpan valueSize) {
    MemorySpan.requireDisjoint(keySize, valueSize);
    KeyValueIterator iterator = iterator(context, handle);
    iterator.previous();
    return describe(iterator, keySize, valueSize);
  }

  @HostFunction(name = "kv_it_lower_bound", feature = KV_DATABASE)
  public static int lowerBound(
      ActionContext context,
      int handle,
      MemorySpan key,
      @Pointer(4) MemorySpan keySize,
      @Pointer(4) MemorySpan valueSize) {
    MemorySpan.requireDisjoint(key, keySize, valueSize);
    KeyValueIterator iterator = iterator(context, handle);
    iterator.seek(key.toBytes());
    return describe(iterator, keySize, valueSize);
  }

  @HostFunction(name = "kv_it_key", feature = KV_DATABASE)
  public static int key(
      ActionContext context,
      int handle,
      int offset,
      MemorySpan buffer,
      @Pointer(4) MemorySpan size) {
    return read(iterator(context, handle), KeyValueRow::key, offset, buffer, size);
  }

  @HostFunction(name = "kv_it_value", feature = KV_DATABASE)
  public static int value(
      ActionContext context,
      int handle,
      int offset,
      MemorySpan buffer,
      @Pointer(4) MemorySpan size) {
    return read(iterator(context, handle), KeyValueRow::value, offset, buffer, size);
  }

  /** There is one version, which every caller's {@code maxVersion} allows. */
  @HostFunction(
      name = "get_kv_parameters_packed",
      access = Access.PRIVILEGED,
      feature = KV_DATABASE)
  public static int getLimits(ActionContext context, MemorySpan buffer, int maxVersion) {
    return buffer.putIfFits(
        new ByteWriter()
            .writeUint32(PARAMETERS_VERSION)
            .write(KeyValueLimitsRow.of(context.state()))
            .toArray());
  }

  @HostFunction(
      name = "set_kv_parameters_packed",
      access = Access.PRIVILEGED,
      feature = KV_DATABASE)
  public static void setLimits(ActionContext context, MemorySpan packed) {
    RowWrites.requireWritable(context);
    ByteReader in = packed.reader();
    long version = in.readUint32();
    if (version != PARAMETERS_VERSION) {
      throw ErrorCode.KV_UNKNOWN_PARAMETERS_VERSION.because(
          "key-value parameters have version " + PARAMETERS_VERSION + ", not " + version);
    }
    KeyValueLimitsRow limits = KeyValueLimitsRow.read(in);
    WritableState state = context.state();
    if (state.get(Tables.KEY_VALUE_LIMITS, Key.EMPTY) == null) {
      state.insert(Tables.KEY_VALUE_LIMITS, limits);
    } else {
      state.update(Tables.KEY_VALUE_LIMITS, limits);
    }
  }

  private static KeyValueIterator iterator(ActionContext context, int handle) {
    return context.database().keyValues().iterator(handle);
  }

  private static int describe(KeyValueIterator iterator, MemorySpan keySize, MemorySpan valueSize) {
    KeyValueRow row = iterator.row();
    putSize(keySize, row == null ? Bytes.EMPTY : row.key());
    putSize(valueSize, row == null ? Bytes.EMPTY : row.value());
    return iterator.status();
  }

  private static int read(
      KeyValueIterator iterator,
      Function<KeyValueRow, Bytes> part,
      int offset,
      MemorySpan buffer,
      MemorySpan size) {
    MemorySpan.requireDisjoint(buffer, size);
    KeyValueRow row = iterator.row();
    Bytes bytes = row == null ? Bytes.EMPTY : part.apply(row);
    copy(bytes, offset, buffer);
    putSize(size, bytes);
    return iterator.status();
  }

  private static void copy(Bytes source, int offset, MemorySpan buffer) {
    if (Integer.compareUnsigned(offset, source.size()) < 0) {
      buffer.putPart(source, offset);
    }
  }

  private static void putSize(MemorySpan target, Bytes bytes) {
    target.memory().putInt(target.address(), bytes.size());
  }
}
