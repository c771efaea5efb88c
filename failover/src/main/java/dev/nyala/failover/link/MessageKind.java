package dev.nyala.failover.link;

import dev.nyala.protocol.codec.ByteWriter;

/** The first byte of a message between members. The order is part of the protocol. */
public enum MessageKind {
  /** How the sender is doing. */
  PRESENCE,
  RAFT,
  /** An entry for the leader to append. */
  PROPOSAL,
  /** The sender has no log, and asks for a copy. */
  COPY_REQUEST,
  COPY;

  /** A message of this kind, for the caller to complete. */
  @SuppressWarnings("EnumOrdinal")
  public ByteWriter begin() {
    return new ByteWriter().writeUint8(ordinal());
  }
}
