package dev.nyala.protocol.crypto.hash;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** BLAKE2b's compression function F with a free number of rounds (RFC 7693, EIP-152). */
public final class Blake2 {
  private static final int STATE_WORDS = 8;
  private static final int BLOCK_WORDS = 16;
  private static final int ROUNDS_PER_POLL = 4_096;

  private static final long[] IV = {
    0x6a09e667f3bcc908L, 0xbb67ae8584caa73bL, 0x3c6ef372fe94f82bL, 0xa54ff53a5f1d36f1L,
    0x510e527fade682d1L, 0x9b05688c2b3e6c1fL, 0x1f83d9abfb41bd6bL, 0x5be0cd19137e2179L
  };

  /** For each round, the order in which it takes the block's words, one to a hex digit. */
  private static final long[] SCHEDULES = {
    0x0123456789abcdefL, 0xea489fd61c02b753L, 0xb8c052fdae367194L, 0x7931dcbe265a40f8L,
    0x905724afe1bc683dL, 0x2c6a0b834d75fe19L, 0xc51fed4a0763928bL, 0xdb7ec13950f4862aL,
    0x6fe9b308c2d714a5L, 0xa2847615fb9e3cd0L
  };

  private final long[] work = new long[BLOCK_WORDS];
  private final long[] block;
  private long schedule;

  private Blake2(long[] block) {
    this.block = block;
  }

  /**
   * Returns the next state, or null unless the state has 64 bytes, the block 128 and each half of
   * the counter 8.
   */
  public static byte @Nullable [] compress(
      long rounds,
      byte[] state,
      byte[] block,
      byte[] counterLow,
      byte[] counterHigh,
      boolean last,
      Runnable checkDeadline) {
    if (state.length != STATE_WORDS * Long.BYTES
        || block.length != BLOCK_WORDS * Long.BYTES
        || counterLow.length != Long.BYTES
        || counterHigh.length != Long.BYTES) {
      return null;
    }
    var compression = new Blake2(words(block));
    long[] work = compression.work;
    long[] before = words(state);
    System.arraycopy(before, 0, work, 0, STATE_WORDS);
    System.arraycopy(IV, 0, work, STATE_WORDS, STATE_WORDS);
    work[12] ^= words(counterLow)[0];
    work[13] ^= words(counterHigh)[0];
    work[14] ^= last ? -1 : 0;
    for (long round = 0; round < rounds; round++) {
      compression.round(SCHEDULES[(int) (round % SCHEDULES.length)]);
      if ((round + 1) % ROUNDS_PER_POLL == 0) {
        checkDeadline.run();
      }
    }
    ByteBuffer after = ByteBuffer.allocate(state.length).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < STATE_WORDS; i++) {
      after.putLong(before[i] ^ work[i] ^ work[i + STATE_WORDS]);
    }
    return after.array();
  }

  /** Mixes the columns of the 4 x 4 working matrix, then its diagonals. */
  private void round(long roundSchedule) {
    schedule = roundSchedule;
    for (int i = 0; i < 4; i++) {
      mix(i, 4 + i, 8 + i, 12 + i);
    }
    for (int i = 0; i < 4; i++) {
      mix(i, 4 + ((i + 1) & 3), 8 + ((i + 2) & 3), 12 + ((i + 3) & 3));
    }
  }

  private void mix(int a, int b, int c, int d) {
    work[a] += work[b] + nextWord();
    work[d] = Long.rotateRight(work[d] ^ work[a], 32);
    work[c] += work[d];
    work[b] = Long.rotateRight(work[b] ^ work[c], 24);
    work[a] += work[b] + nextWord();
    work[d] = Long.rotateRight(work[d] ^ work[a], 16);
    work[c] += work[d];
    work[b] = Long.rotateRight(work[b] ^ work[c], 63);
  }

  private long nextWord() {
    schedule = Long.rotateLeft(schedule, 4);
    return block[(int) schedule & 0xf];
  }

  private static long[] words(byte[] data) {
    var words = new long[data.length / Long.BYTES];
    ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(words);
    return words;
  }
}
