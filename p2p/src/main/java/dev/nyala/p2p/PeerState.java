package dev.nyala.p2p;

import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.PeerAddress;

/**
 * The stage of a connection. It only moves forward: {@link Handshaking}, then {@link Admitted} if
 * the peer's first handshake is accepted, and at last {@link Closed}.
 */
sealed interface PeerState {
  /** The peer has yet to send a handshake. Its blocks and votes are ignored. */
  record Handshaking() implements PeerState {}

  /** {@code traffic} is what both ends have agreed to exchange. */
  record Admitted(PeerAddress.Traffic traffic) implements PeerState {}

  /** {@code farewell} is why either end hung up, if it said. */
  record Closed(Message.Reason farewell, boolean wasAdmitted) implements PeerState {}
}
