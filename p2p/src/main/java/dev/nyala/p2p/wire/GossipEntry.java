package dev.nyala.p2p.wire;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;

/**
 * A producer's signed word on where its node is. One with no {@code info} only shows that the
 * sender is a producer.
 */
public record GossipEntry(long version, Name producer, Bytes info, Signature signature)
    implements Packable {
  /** What {@code info} holds; later versions may add to its end. */
  public record Addresses(String serverEndpoint, String outboundIp, BlockTimestamp expiration)
      implements Packable {
    @Override
    public void write(ByteWriter out) {
      out.writeString(serverEndpoint).writeString(outboundIp).writeBlockTimestamp(expiration);
    }
  }

  static GossipEntry read(ByteReader in) {
    return new GossipEntry(in.readVarUint32(), in.readName(), in.readBytes(), Signature.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    writeSigned(out).write(signature);
  }

  public Digest signingDigest(Digest chainId) {
    return writeSigned(new ByteWriter().writeDigest(chainId)).digest();
  }

  public Addresses decodeInfo() {
    var in = new ByteReader(info);
    return new Addresses(in.readString(), in.readString(), in.readBlockTimestamp());
  }

  private ByteWriter writeSigned(ByteWriter out) {
    return out.writeVarUint32(version).writeName(producer).writeBytes(info);
  }
}
