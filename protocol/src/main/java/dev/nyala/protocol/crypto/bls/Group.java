package dev.nyala.protocol.crypto.bls;

import dev.nyala.platform.ffi.NativeFunction;
import dev.nyala.platform.ffi.NativeScratch;
import java.util.List;

/**
 * One of the two curves. A point is either encoded (a {@code byte[]} in the chain's format), or the
 * address of blst's affine or projective form. In all three, zeros stand for infinity.
 *
 * <p>Everything but {@link #weightedSumInSubgroup} is exact for any point on the curve.
 */
final class Group {
  static final Group G1 = new Group(1);
  static final Group G2 = new Group(2);

  private final int size;
  private final NativeFunction onCurve;
  private final NativeFunction inSubgroup;
  private final NativeFunction add;
  private final NativeFunction addAffine;
  private final NativeFunction twice;
  private final NativeFunction toAffine;
  private final NativeFunction isInfinity;
  private final NativeFunction map;
  private final NativeFunction pippenger;
  private final NativeFunction pippengerScratchSize;

  private Group(int degree) {
    size = 2 * degree * BaseField.SIZE;
    onCurve = function("p#_affine_on_curve", degree);
    inSubgroup = function("p#_affine_in_g#", degree);
    add = function("p#_add_or_double", degree);
    addAffine = function("p#_add_or_double_affine", degree);
    twice = function("p#_double", degree);
    toAffine = function("p#_to_affine", degree);
    isInfinity = function("p#_is_inf", degree);
    map = function("map_to_g#", degree);
    pippenger = function("p#s_mult_pippenger", degree);
    pippengerScratchSize = function("p#s_mult_pippenger_scratch_sizeof", degree);
  }

  private static NativeFunction function(String pattern, int degree) {
    return Blst.function(pattern.replace('#', Character.forDigit(degree, 10)));
  }

  /** Returns the size of an encoded or affine point. */
  int size() {
    return size;
  }

  int projectiveSize() {
    return size / 2 * 3;
  }

  long newProjective(NativeScratch scratch) {
    return scratch.allocate(projectiveSize());
  }

  long decode(NativeScratch scratch, byte[] encoded) {
    long affine = scratch.allocate(size);
    Blst.decode(encoded, affine);
    return affine;
  }

  byte[] encode(NativeScratch scratch, long projective) {
    return Blst.encode(scratch, toAffine(scratch, projective), size);
  }

  long toAffine(NativeScratch scratch, long projective) {
    long affine = scratch.allocate(size);
    toAffine.call(affine, projective);
    return affine;
  }

  boolean isOnCurve(long affine) {
    return onCurve.test(affine);
  }

  boolean isInSubgroup(byte[] encoded) {
    try (var scratch = new NativeScratch()) {
      return BaseField.isZero(encoded) || inSubgroup.test(decode(scratch, encoded));
    }
  }

  boolean isInfinity(long projective) {
    return isInfinity.test(projective);
  }

  boolean isAffineInfinity(long affine) {
    return BaseField.isZero(NativeScratch.read(affine, size));
  }

  void addTo(long sum, long projective) {
    add.call(sum, sum, projective);
  }

  void addAffineTo(long sum, long affine) {
    addAffine.call(sum, sum, affine);
  }

  void twice(long projective) {
    twice.call(projective, projective);
  }

  byte[] sum(List<byte[]> encoded) {
    try (var scratch = new NativeScratch()) {
      long sum = newProjective(scratch);
      long affine = scratch.allocate(size);
      for (byte[] point : encoded) {
        Blst.decode(point, affine);
        addAffineTo(sum, affine);
      }
      return encode(scratch, sum);
    }
  }

  /** Maps a coordinate, whose elements must be below the prime, into the subgroup. */
  byte[] map(byte[] coordinate) {
    try (var scratch = new NativeScratch()) {
      long point = newProjective(scratch);
      map.call(point, decode(scratch, coordinate), 0);
      return encode(scratch, point);
    }
  }

  /**
   * Returns the projective sum of {@code count} adjacent affine points, each times its 64-bit
   * weight. The points must be in the subgroup and finite: blst's shortcuts rely on it.
   */
  long weightedSumInSubgroup(NativeScratch scratch, long points, long weights, int count) {
    long sum = newProjective(scratch);
    if (count > 0) {
      long work = scratch.allocate(pippengerScratchSize.call(count));
      pippenger.call(sum, scratch.words(points), count, scratch.words(weights), Long.SIZE, work);
    }
    return sum;
  }
}
