package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;

/** A header with its producer's first signature. A packed block begins with one. */
public record SignedBlockHeader(BlockHeader header, Signature producerSignature)
    implements Packable {

  public static SignedBlockHeader read(ByteReader in) {
    return new SignedBlockHeader(BlockHeader.read(in), Signature.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.write(header).write(producerSignature);
  }
}
