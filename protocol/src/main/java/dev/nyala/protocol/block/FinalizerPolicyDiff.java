package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A new {@link FinalizerPolicy}, as a change to the one proposed before it. */
public record FinalizerPolicyDiff(
    long generation, long threshold, OrderedDiff<FinalizerAuthority> finalizersDiff)
    implements Packable {

  public static FinalizerPolicyDiff read(ByteReader in) {
    return new FinalizerPolicyDiff(
        in.readUint32(), in.readUint64(), OrderedDiff.read(in, FinalizerAuthority::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(generation).writeUint64(threshold).write(finalizersDiff);
  }
}
