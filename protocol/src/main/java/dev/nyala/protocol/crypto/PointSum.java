package dev.nyala.protocol.crypto;

import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A sum of multiples of K1 points, by Pippenger's method: a term costs one of libsecp256k1's
 * additions for each digit of its factor. For one thread.
 */
final class PointSum {
  private static final int MIN_WIDTH = 2;
  private static final int MAX_WIDTH = 7;

  /** In place of a point's address: the library has no form for this one. */
  private static final long INFINITY = 0;

  private record Term(long point, Bytes factor, int bits) {
    int digit(int lowestBit, int width) {
      int at = lowestBit / Byte.SIZE;
      int twoBytes = byteAt(at + 1) << Byte.SIZE | byteAt(at);
      return (twoBytes >> (lowestBit % Byte.SIZE)) & ((1 << width) - 1);
    }

    private int byteAt(int fromTheEnd) {
      byte[] bigEndian = factor.unsafeArray();
      int at = bigEndian.length - 1 - fromTheEnd;
      return at < 0 ? 0 : Byte.toUnsignedInt(bigEndian[at]);
    }
  }

  private final NativeSecp256k1 curve;
  private final NativeScratch scratch;
  private final List<Term> terms = new ArrayList<>();
  private int bits;

  PointSum(NativeSecp256k1 curve, NativeScratch scratch) {
    this.curve = curve;
    this.scratch = scratch;
  }

  /** Takes a point from {@link NativeSecp256k1#parsePoint}, and a factor that is not negative. */
  void include(Bytes point, BigInteger factor) {
    long address = scratch.copyOf(point.unsafeArray());
    terms.add(new Term(address, Bytes.wrap(factor.toByteArray()), factor.bitLength()));
    bits = Math.max(bits, factor.bitLength());
  }

  boolean isInfinity() {
    var addends = new Addends(terms.size() + (1 << MAX_WIDTH));
    long total = INFINITY;
    for (int bitsLeft = bits; bitsLeft > 0; ) {
      int width = Math.min(bitsLeft, widthBelow(bitsLeft));
      bitsLeft -= width;
      long[] byDigit = sumsByDigit(bitsLeft, width, addends);
      for (int bit = byDigit.length / 2; bit > 0; bit /= 2) {
        addends.add(total);
        addends.add(total);
        for (int digit = bit; digit < byDigit.length; digit = (digit + 1) | bit) {
          addends.add(byDigit[digit]);
        }
        total = addends.takeSum();
      }
    }
    return total == INFINITY;
  }

  /** Each value of a digit costs about nine additions, so only many terms repay a wide one. */
  private int widthBelow(int bit) {
    int reaching = 0;
    for (Term term : terms) {
      reaching += term.bits() >= bit ? 1 : 0;
    }
    int log2 = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(reaching);
    return Math.clamp(log2 - 4, MIN_WIDTH, MAX_WIDTH);
  }

  private long[] sumsByDigit(int lowestBit, int width, Addends addends) {
    // A linked list of terms for each digit.
    int[] first = new int[1 << width];
    int[] next = new int[terms.size()];
    Arrays.fill(first, -1);
    for (int term = 0; term < next.length; term++) {
      int digit = terms.get(term).digit(lowestBit, width);
      next[term] = first[digit];
      first[digit] = term;
    }
    long[] sums = new long[first.length];
    for (int digit = 1; digit < sums.length; digit++) {
      for (int term = first[digit]; term >= 0; term = next[term]) {
        addends.add(terms.get(term).point());
      }
      sums[digit] = addends.takeSum();
    }
    return sums;
  }

  /** Points that are added in one call, which pays for one inversion however many they are. */
  private final class Addends {
    private final long addresses;
    private long count;

    Addends(long capacity) {
      addresses = scratch.allocate(capacity * Long.BYTES);
    }

    void add(long point) {
      if (point != INFINITY) {
        NativeScratch.writeLong(addresses + count++ * Long.BYTES, point);
      }
    }

    long takeSum() {
      long taken = count;
      count = 0;
      if (taken <= 1) {
        return taken == 0 ? INFINITY : NativeScratch.readLong(addresses);
      }
      long sum = scratch.allocate(NativeSecp256k1.PARSED_POINT_SIZE);
      return curve.addPoints(sum, addresses, taken) ? sum : INFINITY;
    }
  }
}
