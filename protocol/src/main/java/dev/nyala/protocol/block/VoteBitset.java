package dev.nyala.protocol.block;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Which of a policy's finalizers voted: one bit for each, in the policy's order. */
public final class VoteBitset implements Packable {
  private final int size;
  private final BitSet bits;

  private VoteBitset(int size, BitSet bits) {
    this.size = size;
    this.bits = bits;
  }

  /** Copies the first {@code size} of {@code bits}. */
  public static VoteBitset of(int size, BitSet bits) {
    return new VoteBitset(size, bits.get(0, size));
  }

  /** Like nodeos, drops any bits that pad the last byte. */
  public static VoteBitset read(ByteReader in) {
    long size = in.readVarUint32();
    if (size > 8L * ByteReader.MAX_LIST_SIZE) {
      throw ErrorCode.ASSERT.because("a set of " + size + " votes is too large");
    }
    return of((int) size, BitSet.valueOf(in.readRaw(Math.ceilDiv((int) size, 8))));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeVarUint32(size).writeRaw(Arrays.copyOf(bits.toByteArray(), Math.ceilDiv(size, 8)));
  }

  /** The number of finalizers, whether they voted or not. */
  public int size() {
    return size;
  }

  public boolean get(int index) {
    return bits.get(index);
  }

  /** The number of votes. */
  public int count() {
    return bits.cardinality();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof VoteBitset that && size == that.size && bits.equals(that.bits);
  }

  @Override
  public int hashCode() {
    return 31 * size + bits.hashCode();
  }

  /** Ones and zeros with the last finalizer first, as nodeos writes them. */
  @Override
  public String toString() {
    var text = new StringBuilder(size);
    for (int i = size - 1; i >= 0; i--) {
      text.append(bits.get(i) ? '1' : '0');
    }
    return text.toString();
  }
}
