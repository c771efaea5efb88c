package dev.nyala.protocol.crypto.bls;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * A finalizer's signature, or the aggregate of several: a point of G2.
 *
 * <p>As in nodeos, reading one requires a point on the curve, and only verifying with it requires
 * the subgroup.
 */
public final class BlsSignature implements Packable, Comparable<BlsSignature> {
  public static final int SIZE = 192;

  /** The point at infinity: the aggregate of nothing. */
  public static final BlsSignature ZERO = new BlsSignature(new byte[SIZE]);

  private static final String PREFIX = "SIG_BLS_";

  private final byte[] point;
  private boolean knownInSubgroup; // A race only repeats the check.

  BlsSignature(byte[] point) {
    this.point = point;
  }

  /** Takes the affine coordinates, little-endian. */
  public static BlsSignature of(Bytes coordinates) {
    byte[] point = coordinates.toArray();
    if (point.length != SIZE || !BaseField.isG2Point(point)) {
      throw ErrorCode.ASSERT.because("the BLS signature is not a point on its curve");
    }
    return new BlsSignature(point);
  }

  public static BlsSignature read(ByteReader in) {
    long size = in.readVarUint32();
    if (size != SIZE) {
      throw ErrorCode.ASSERT.because("a BLS signature has 192 bytes, not " + size);
    }
    return of(Bytes.wrap(in.readRaw(SIZE)));
  }

  public static BlsSignature aggregate(Collection<BlsSignature> parts) {
    return new BlsSignature(Group.G2.sum(parts.stream().map(BlsSignature::point).toList()));
  }

  byte[] point() {
    return point;
  }

  boolean isInSubgroup() {
    boolean inside = knownInSubgroup || Group.G2.isInSubgroup(point);
    knownInSubgroup = inside;
    return inside;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBytes(point);
  }

  @Override
  public int compareTo(BlsSignature other) {
    return Arrays.compareUnsigned(point, other.point);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BlsSignature that && Arrays.equals(point, that.point);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(point);
  }

  @Override
  public String toString() {
    return BlsText.format(PREFIX, point);
  }
}
