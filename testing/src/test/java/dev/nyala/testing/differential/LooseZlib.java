package dev.nyala.testing.differential;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.wasm.kit.Dice;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Deflater;

/** zlib streams of every level and strategy, some of them padded, cut or damaged. */
record LooseZlib(Dice dice) {
  private static final int LIMIT = 1 << 20;

  Bytes compress(Bytes plain) {
    // Around the limit. A long stream is not stored, which would make it too large to bill.
    boolean isLong = dice.percent(3);
    int size = isLong ? LIMIT + dice.pick(List.of(-1, 0, 1, 128, 129, 5_000)) : plain.size();
    byte[] input = Arrays.copyOf(plain.toArray(), size);
    byte[] stream = deflate(input, isLong ? 9 : dice.below(10), isLong ? 0 : dice.below(3));
    // One that is both too long and damaged gets either error, as nodeos's buffers fall.
    return Bytes.wrap(!isLong && dice.percent(30) ? changed(stream) : stream);
  }

  private byte[] deflate(byte[] input, int level, int strategy) {
    var out = new ByteWriter();
    var chunk = new byte[input.length + 1_024];
    try (var deflater = new Deflater(level, dice.percent(1))) {
      deflater.setStrategy(strategy);
      if (dice.percent(1)) {
        deflater.setDictionary(dice.bytes(8));
      }
      int flushed = dice.percent(30) ? dice.below(input.length + 1) : 0;
      if (flushed > 0) {
        deflater.setInput(input, 0, flushed);
        while (!deflater.needsInput()) {
          out.writeRaw(chunk, 0, deflater.deflate(chunk, 0, chunk.length, Deflater.SYNC_FLUSH));
        }
      }
      deflater.setInput(input, flushed, input.length - flushed);
      deflater.finish();
      while (!deflater.finished()) {
        out.writeRaw(chunk, 0, deflater.deflate(chunk));
      }
    }
    return out.toArray();
  }

  private byte[] changed(byte[] stream) {
    switch (dice.below(6)) {
      case 0 -> {
        return Arrays.copyOf(stream, Math.max(0, stream.length - 1 - dice.below(6)));
      }
      case 1 -> {
        return new ByteWriter().writeRaw(stream).writeRaw(dice.bytes(dice.below(400))).toArray();
      }
      case 2 -> {
        return new ByteWriter().writeRaw(stream).writeRaw(stream).toArray();
      }
      case 3 -> stream[dice.below(stream.length)] ^= (byte) (1 << dice.below(8));
      default -> {
        // Another window and level, with the check that fits them. 8 is too large a window.
        int header = (dice.below(9) << 12) | 0x800 | (dice.below(4) << 6);
        header += Math.floorMod(-header, 31);
        stream[0] = (byte) (header >> 8);
        stream[1] = (byte) header;
      }
    }
    return stream;
  }
}
