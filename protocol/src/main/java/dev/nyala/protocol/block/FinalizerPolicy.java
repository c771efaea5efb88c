package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/** Who votes on blocks under Savanna, and the weight that makes a quorum. */
public record FinalizerPolicy(long generation, long threshold, List<FinalizerAuthority> finalizers)
    implements Packable {
  public static final FinalizerPolicy EMPTY = new FinalizerPolicy(0, 0, List.of());

  public FinalizerPolicy {
    finalizers = List.copyOf(finalizers);
  }

  public static FinalizerPolicy read(ByteReader in) {
    return new FinalizerPolicy(
        in.readUint32(), in.readUint64(), in.readList(FinalizerAuthority::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(generation).writeUint64(threshold).writeList(finalizers);
  }

  public FinalizerPolicyDiff diffTo(FinalizerPolicy target) {
    return new FinalizerPolicyDiff(
        target.generation, target.threshold, OrderedDiff.between(finalizers, target.finalizers));
  }

  public FinalizerPolicy apply(FinalizerPolicyDiff diff) {
    return new FinalizerPolicy(
        diff.generation(), diff.threshold(), diff.finalizersDiff().applyTo(finalizers));
  }
}
