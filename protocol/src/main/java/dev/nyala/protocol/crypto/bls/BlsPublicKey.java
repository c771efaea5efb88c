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
 * A finalizer's public key, or the aggregate of several: a point of G1.
 *
 * <p>As in nodeos, reading one requires a point on the curve, and only verifying with it requires
 * the subgroup.
 */
public final class BlsPublicKey implements Packable, Comparable<BlsPublicKey> {
  public static final int SIZE = 96;

  /** The point at infinity: the aggregate of nothing. */
  public static final BlsPublicKey ZERO = new BlsPublicKey(new byte[SIZE]);

  private static final String PREFIX = "PUB_BLS_";

  private final byte[] point;
  private boolean knownInSubgroup; // A race only repeats the check.

  BlsPublicKey(byte[] point) {
    this.point = point;
  }

  /** Takes the affine coordinates, little-endian. */
  public static BlsPublicKey of(Bytes coordinates) {
    byte[] point = coordinates.toArray();
    if (point.length != SIZE || !BaseField.isG1Point(point)) {
      throw ErrorCode.ASSERT.because("the BLS public key is not a point on its curve");
    }
    return new BlsPublicKey(point);
  }

  public static BlsPublicKey read(ByteReader in) {
    long size = in.readVarUint32();
    if (size != SIZE) {
      throw ErrorCode.ASSERT.because("a BLS public key has 96 bytes, not " + size);
    }
    return of(Bytes.wrap(in.readRaw(SIZE)));
  }

  /** Parses {@code PUB_BLS_...}, which is what {@code toString} gives. */
  public static BlsPublicKey parse(String text) {
    return of(Bytes.wrap(BlsText.parse(PREFIX, SIZE, text)));
  }

  public static BlsPublicKey aggregate(Collection<BlsPublicKey> parts) {
    return new BlsPublicKey(Group.G1.sum(parts.stream().map(BlsPublicKey::point).toList()));
  }

  byte[] point() {
    return point;
  }

  boolean isInSubgroup() {
    boolean inside = knownInSubgroup || Group.G1.isInSubgroup(point);
    knownInSubgroup = inside;
    return inside;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBytes(point);
  }

  @Override
  public int compareTo(BlsPublicKey other) {
    return Arrays.compareUnsigned(point, other.point);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BlsPublicKey that && Arrays.equals(point, that.point);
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
