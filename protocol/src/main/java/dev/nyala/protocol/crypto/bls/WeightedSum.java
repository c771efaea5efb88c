package dev.nyala.protocol.crypto.bls;

import dev.nyala.platform.ffi.NativeScratch;

/**
 * Sums points times 256-bit scalars by the bucket method, out of nothing but blst's complete
 * addition and doubling. blst's own multiplications are wrong outside the subgroup, where contracts
 * may go, and checking each point for it would cost more than they save.
 */
final class WeightedSum {
  static final int SCALAR_SIZE = 32;

  private static final int WINDOW_BITS_MAX = 10;
  private static final int POINTS_PER_POLL = 512;

  private final Group group;
  private final long points;
  private final byte[] scalars;
  private final int count;
  private final Runnable checkDeadline;

  /** Takes the address of as many adjacent affine points as there are little-endian scalars. */
  WeightedSum(Group group, long points, byte[] scalars, Runnable checkDeadline) {
    this.group = group;
    this.points = points;
    this.scalars = scalars;
    this.count = scalars.length / SCALAR_SIZE;
    this.checkDeadline = checkDeadline;
  }

  /** Returns the address of the projective sum. */
  long compute(NativeScratch scratch) {
    int log2 = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(count);
    int width = Math.clamp(log2 - 1, 1, WINDOW_BITS_MAX);
    var zeros = new byte[group.projectiveSize() << width];
    long buckets = scratch.allocate(zeros.length);
    long sum = group.newProjective(scratch);
    for (int bit = highestBit() / width * width; bit >= 0; bit -= width) {
      for (int i = 0; i < width; i++) {
        group.twice(sum);
      }
      if (width == 1) {
        // Plain double-and-add: the sum itself serves as the only bucket.
        fill(sum - group.projectiveSize(), bit, width);
      } else {
        NativeScratch.write(buckets, zeros);
        fill(buckets, bit, width);
        drain(buckets, width, sum);
      }
    }
    return sum;
  }

  /** Adds each point to the bucket that its scalar's digit names, unless that is zero. */
  private void fill(long buckets, int bit, int width) {
    for (int i = 0; i < count; i++) {
      int digit = digit(i, bit, width);
      if (digit != 0) {
        group.addAffineTo(bucket(buckets, digit), points + (long) i * group.size());
      }
      if (i % POINTS_PER_POLL == 0) {
        checkDeadline.run();
      }
    }
  }

  /** Adds bucket k to the sum k times, through a running total kept in the unused bucket 0. */
  private void drain(long buckets, int width, long sum) {
    for (int digit = (1 << width) - 1; digit > 0; digit--) {
      group.addTo(buckets, bucket(buckets, digit));
      group.addTo(sum, buckets);
    }
  }

  private long bucket(long buckets, int digit) {
    return buckets + (long) digit * group.projectiveSize();
  }

  private int digit(int scalar, int bit, int width) {
    int window = 0;
    for (int at = Math.min((bit + width - 1) / Byte.SIZE, SCALAR_SIZE - 1); at >= bit / 8; at--) {
      window = window << Byte.SIZE | (scalars[scalar * SCALAR_SIZE + at] & 0xff);
    }
    return (window >>> (bit % Byte.SIZE)) & ((1 << width) - 1);
  }

  /** Returns the top bit of the highest byte that any scalar uses. */
  private int highestBit() {
    int highest = 0;
    for (int i = 0; i < scalars.length; i++) {
      if (scalars[i] != 0) {
        highest = Math.max(highest, i % SCALAR_SIZE);
      }
    }
    return highest * Byte.SIZE + Byte.SIZE - 1;
  }
}
