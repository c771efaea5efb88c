package dev.nyala.statehistory.vram;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.Base58;

/** The name of some data: its SHA-256, as an IPFS CID of version 1 for raw bytes. */
public record ContentId(Digest hash) {
  static final int PACKED_BYTES = 36;

  private static final Bytes PREFIX = Bytes.fromHex("01551220");
  private static final String SCHEME = "ipfs://z";

  static ContentId of(Bytes data) {
    return new ContentId(Digest.of(data));
  }

  /** From a URI such as {@code ipfs://zb2rh...}. */
  public static ContentId parse(String uri) {
    if (!uri.matches(SCHEME + "[1-9A-HJ-NP-Za-km-z]{48}")) {
      throw malformed();
    }
    return unpack(Bytes.wrap(Base58.decode(uri.substring(SCHEME.length()))));
  }

  static ContentId unpack(Bytes packed) {
    if (packed.size() != PACKED_BYTES || !packed.slice(0, PREFIX.size()).equals(PREFIX)) {
      throw malformed();
    }
    return new ContentId(new ByteReader(packed.slice(PREFIX.size(), Digest.SIZE)).readDigest());
  }

  private static RuntimeException malformed() {
    return ErrorCode.PARSE_ERROR.because(
        "vRAM data is named by its SHA-256, as in ipfs://zb2rh...");
  }

  Key key() {
    return Key.of(hash.word0(), hash.word1(), hash.word2(), hash.word3());
  }

  /** The URI. */
  @Override
  public String toString() {
    return SCHEME + Base58.encode(new ByteWriter().writeRaw(PREFIX).writeDigest(hash).toArray());
  }
}
