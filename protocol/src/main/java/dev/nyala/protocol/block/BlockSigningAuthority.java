package dev.nyala.protocol.block;

import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.Set;

/** The keys that may sign a producer's blocks. On the wire it is the only case of a variant. */
public record BlockSigningAuthority(long threshold, List<KeyWeight> keys) implements Packable {
  public BlockSigningAuthority {
    keys = List.copyOf(keys);
  }

  public static BlockSigningAuthority of(PublicKey key) {
    return new BlockSigningAuthority(1, List.of(new KeyWeight(key, 1)));
  }

  public static BlockSigningAuthority read(ByteReader in) {
    in.readVariantIndex(1);
    return new BlockSigningAuthority(in.readUint32(), in.readList(KeyWeight::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeVarUint32(0).writeUint32(threshold).writeList(keys);
  }

  /** Whether the weights of {@code signers} reach the threshold. */
  public boolean isSatisfiedBy(Set<PublicKey> signers) {
    long weight = 0;
    for (KeyWeight entry : keys) {
      weight += signers.contains(entry.key()) ? entry.weight() : 0;
    }
    return weight >= threshold;
  }

  /** How many of this authority's keys are among {@code signers}. */
  public int countAmong(Set<PublicKey> signers) {
    int count = 0;
    for (KeyWeight entry : keys) {
      count += signers.contains(entry.key()) ? 1 : 0;
    }
    return count;
  }
}
