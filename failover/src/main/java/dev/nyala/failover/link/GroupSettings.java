package dev.nyala.failover.link;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.List;
import java.util.SortedMap;

/**
 * What an operator decides about a fail-over group.
 *
 * @param self this node's name among the members
 * @param members where this node reaches each member, by name
 * @param secret what every member knows, and nobody else
 */
public record GroupSettings(
    String self, SortedMap<String, Endpoint> members, Endpoint listen, Bytes secret) {

  public List<String> others() {
    return members.keySet().stream().filter(name -> !name.equals(self)).toList();
  }

  /** The same on all members. Addresses are left out, since they may differ and may change. */
  public Digest groupId(Digest chainId) {
    return new ByteWriter()
        .writeDigest(chainId)
        .writeList(members.keySet(), ByteWriter::writeString)
        .digest();
  }

  /** Leaves the secret out. */
  @Override
  public String toString() {
    return self + " of " + members;
  }
}
