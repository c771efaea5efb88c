package dev.nyala.protocol.transaction;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/** How a transaction and its context-free data are stored. */
public enum Compression {
  NONE(0),
  ZLIB(1);

  /** The most that compressed bytes may expand to. */
  private static final int MAX_EXPANDED_SIZE = 1024 * 1024;

  /**
   * nodeos checks the size through a buffer this large, and loses the error of its last flush. So
   * it takes a stream that is too long by no more than this, and drops the excess.
   */
  private static final int UNNOTICED_EXCESS = 128;

  private final int code;

  Compression(int code) {
    this.code = code;
  }

  public static Compression withCode(long code) {
    if (code != NONE.code && code != ZLIB.code) {
      throw ErrorCode.UNKNOWN_TRANSACTION_COMPRESSION.because(
          "compression " + code + " is unknown: use 0 (none) or 1 (zlib)");
    }
    return code == NONE.code ? NONE : ZLIB;
  }

  public int code() {
    return code;
  }

  public String wireName() {
    return this == NONE ? "none" : "zlib";
  }

  public Bytes compress(Bytes plain) {
    return this == NONE ? plain : deflate(plain);
  }

  Bytes expand(Bytes stored) {
    return this == NONE ? stored : inflate(stored);
  }

  private static Bytes deflate(Bytes plain) {
    try (var deflater = new Deflater(Deflater.BEST_COMPRESSION)) {
      deflater.setInput(plain.unsafeArray());
      deflater.finish();
      var out = new ByteWriter();
      byte[] chunk = new byte[4096];
      while (!deflater.finished()) {
        out.writeRaw(chunk, 0, deflater.deflate(chunk));
      }
      return out.toBytes();
    }
  }

  /** Like nodeos, ignores what follows the end of the stream. */
  private static Bytes inflate(Bytes stored) {
    try (var inflater = new Inflater()) {
      inflater.setInput(stored.unsafeArray());
      var out = new ByteWriter();
      byte[] chunk = new byte[4096];
      while (!inflater.finished()) {
        int length = inflater.inflate(chunk);
        if (length == 0 && !inflater.finished()) {
          throw ErrorCode.UNHANDLED.because("the zlib stream is incomplete");
        }
        if (out.writeRaw(chunk, 0, length).size() > MAX_EXPANDED_SIZE + UNNOTICED_EXCESS) {
          throw ErrorCode.TX_DECOMPRESSION_ERROR.because("it expands to more than 1 MiB");
        }
      }
      Bytes plain = out.toBytes();
      return plain.size() > MAX_EXPANDED_SIZE ? plain.slice(0, MAX_EXPANDED_SIZE) : plain;
    } catch (DataFormatException e) {
      throw ErrorCode.UNHANDLED.because("the bytes are not a zlib stream: " + e.getMessage());
    }
  }
}
