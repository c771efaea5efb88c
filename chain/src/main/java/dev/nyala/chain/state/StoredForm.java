package dev.nyala.chain.state;

import dev.nyala.chainbase.EntryCursor;
import dev.nyala.chainbase.RowCodec;
import dev.nyala.chainbase.RowPayload;
import dev.nyala.chainbase.StoreException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Stores a row as its snapshot form, after the number (an id, as a rule) that this leaves out. */
public final class StoredForm<R extends Packable> implements RowCodec<R> {
  /** What the number takes, in a table that has one. */
  public static final int NUMBER_BYTES = Long.BYTES;

  private static final int FIXED_WEIGHT = 160;

  interface NumberedReader<R> {
    R read(long number, ByteReader in);
  }

  private final BiConsumer<ByteWriter, R> writePrefix;
  private final Function<ByteReader, R> read;
  private final ToIntFunction<R> variableWeight;
  private final @Nullable RowPayload<R> payload;

  private StoredForm(
      BiConsumer<ByteWriter, R> writePrefix,
      Function<ByteReader, R> read,
      ToIntFunction<R> variableWeight,
      @Nullable RowPayload<R> payload) {
    this.writePrefix = writePrefix;
    this.read = read;
    this.variableWeight = variableWeight;
    this.payload = payload;
  }

  static <R extends Packable> StoredForm<R> plain(Function<ByteReader, R> read) {
    return new StoredForm<>((_, _) -> {}, read, _ -> 0, null);
  }

  static <R extends Packable> StoredForm<R> numbered(
      ToLongFunction<R> number, NumberedReader<R> read) {
    return new StoredForm<>(
        (out, row) -> out.writeInt64(number.applyAsLong(row)),
        in -> read.read(in.readInt64(), in),
        _ -> 0,
        null);
  }

  /** The number of the stored row that a cursor stands on. */
  public static long numberOf(EntryCursor row) {
    return new ByteReader(row.bytes(), row.valueAt(), row.valueLength()).readInt64();
  }

  /** For rows that can be large: says how many bytes of heap their variable part holds. */
  StoredForm<R> weighing(ToIntFunction<R> weight) {
    return new StoredForm<>(writePrefix, read, weight, payload);
  }

  /** Lets a field be kept off the heap, and weighs it. See {@link StoredPayload}. */
  StoredForm<R> withPayload(
      int fixedBytes, int fieldsBefore, Function<R, Bytes> field, BiFunction<R, Bytes, R> with) {
    return new StoredForm<>(
        writePrefix,
        read,
        row -> variableWeight.applyAsInt(row) + field.apply(row).size(),
        new StoredPayload<>(this, fixedBytes, fieldsBefore, field, with));
  }

  @Override
  public @Nullable RowPayload<R> payload() {
    return payload;
  }

  @Override
  public byte[] encode(R row) {
    var out = new ByteWriter(weight(row));
    writePrefix.accept(out, row);
    return out.write(row).toArray();
  }

  @Override
  public Function<R, ByteBuffer> encoder() {
    var out = new ByteWriter();
    return row -> {
      writePrefix.accept(out.reset(), row);
      out.write(row);
      return ByteBuffer.wrap(out.unsafeArray(), 0, out.size());
    };
  }

  @Override
  public R decode(byte[] bytes) {
    try {
      return read.apply(new ByteReader(bytes));
    } catch (ChainException unreadable) {
      // As it is, this would be a verdict on the transaction that happened to need the row.
      throw new StoreException(
          "A row of the state is damaged ("
              + unreadable.detail()
              + "). Delete the state folder, and start from a snapshot or replay.");
    }
  }

  @Override
  public int weight(R row) {
    return FIXED_WEIGHT + variableWeight.applyAsInt(row);
  }
}
