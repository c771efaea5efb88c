package dev.nyala.chain.state;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.nyala.chainbase.RowCodec;
import dev.nyala.chainbase.RowPayload;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The field of a row that users can make large.
 *
 * @param fixedBytes of the stored form, before its first field that has a length
 * @param fieldsBefore the fields with a length that lie between those bytes and the payload
 */
record StoredPayload<R>(
    RowCodec<R> form,
    int fixedBytes,
    int fieldsBefore,
    Function<R, Bytes> field,
    BiFunction<R, Bytes, R> withField)
    implements RowPayload<R> {
  private static final int LENGTH_BYTES_MAX = 5;

  @Override
  public int sizeOf(R row) {
    return field.apply(row).size();
  }

  @Override
  public MemorySegment of(R row) {
    return field.apply(row).segment();
  }

  @Override
  public R movedTo(R row, MemorySegment payload) {
    return withField.apply(row, Bytes.wrap(payload));
  }

  @Override
  public R decodeInPlace(MemorySegment stored) {
    long start = fixedBytes;
    for (int i = 0; i < fieldsBefore; i++) {
      start += sizeWithLength(fieldAt(stored, start));
    }
    MemorySegment payload = fieldAt(stored, start);
    var withoutPayload = new ByteWriter();
    withoutPayload.writeRaw(Bytes.wrap(stored.asSlice(0, start))).writeBytes(Bytes.EMPTY);
    withoutPayload.writeRaw(Bytes.wrap(stored.asSlice(start + sizeWithLength(payload))));
    return movedTo(form.decode(withoutPayload.toArray()), payload);
  }

  private static MemorySegment fieldAt(MemorySegment stored, long start) {
    long most = Math.min(LENGTH_BYTES_MAX, stored.byteSize() - start);
    var in = new ByteReader(stored.asSlice(start, most).toArray(JAVA_BYTE));
    long size = in.readVarUint32();
    return stored.asSlice(start + in.position(), size);
  }

  private static long sizeWithLength(MemorySegment field) {
    return ByteWriter.varUintSize(field.byteSize()) + field.byteSize();
  }
}
