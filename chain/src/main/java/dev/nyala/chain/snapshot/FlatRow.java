package dev.nyala.chain.snapshot;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/** Holds one row of a {@link FlatTable} after another, each as it is stored. */
public final class FlatRow {
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, LITTLE_ENDIAN);

  private final Function<ByteReader, FlatRow> read = this::read;

  /** The key, and then the stored row. */
  private final ByteWriter entry = new ByteWriter();

  private final ByteWriter entryById = new ByteWriter();
  private FlatTable layout = FlatTable.ACCOUNTS;
  private long number;
  private int keyLength;

  FlatRow() {}

  /** Returns what reads the next row, which gets this number if its table has them. */
  Function<ByteReader, FlatRow> begin(FlatTable table, long number) {
    layout = table;
    this.number = number;
    return read;
  }

  void storeIn(BulkLoad load) {
    load.insertStored(layout.table(), entry.unsafeArray(), keyLength, entry.size() - keyLength);
    Index<?> byId = layout.byId();
    if (byId != null) {
      entryById.reset().writeInt64(Long.reverseBytes(number));
      entryById.writeRaw(entry.unsafeArray(), 0, keyLength);
      load.insertStored(byId, entryById.unsafeArray(), Long.BYTES, keyLength);
    }
  }

  void decodeInto(RowSink sink) {
    decodeInto(sink, layout.table());
  }

  private <R> void decodeInto(RowSink sink, Table<R> table) {
    sink.insert(
        table, table.rowOf(Arrays.copyOfRange(entry.unsafeArray(), keyLength, entry.size())));
  }

  private FlatRow read(ByteReader in) {
    int[] keyWords = layout.keyWords();
    keyLength = keyWords.length * Long.BYTES;
    entry.reset();
    while (entry.size() < keyLength) {
      entry.writeInt64(0);
    }
    if (layout.isNumbered()) {
      entry.writeInt64(number);
    }
    in.copyTo(entry, layout.fixedBytes());
    ToIntFunction<ByteReader> payloadSize = layout.payloadSize();
    if (payloadSize != null) {
      int size = payloadSize.applyAsInt(in);
      in.copyTo(entry.writeVarUint32(size), size);
    }
    byte[] bytes = entry.unsafeArray();
    for (int i = 0; i < keyWords.length; i++) {
      if (keyWords[i] != FlatTable.ZERO) {
        long word = (long) WORD.get(bytes, keyLength + keyWords[i]);
        WORD.set(bytes, i * Long.BYTES, Long.reverseBytes(word)); // Keys are big-endian.
      }
    }
    return this;
  }
}
