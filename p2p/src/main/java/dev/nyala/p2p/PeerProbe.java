package dev.nyala.p2p;

import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.crypto.PrivateKey;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;

/** Greets a peer as a node with no blocks would, to learn whether it would be let in. */
public record PeerProbe(
    Digest chainId, Optional<PrivateKey> ownKey, InstantSource clock, Duration timeout) {
  /** A peer sends a few other messages before its handshake at most. */
  private static final int MAX_MESSAGES = 16;

  /** What a peer did. */
  public sealed interface Answer {}

  /**
   * It let the probe in.
   *
   * @param clockLead how far its clock is ahead of this machine's, to within half the round trip
   */
  public record Greeted(long headBlockNum, Duration clockLead, Duration roundTrip)
      implements Answer {}

  /** It is a node, and sent the probe away. */
  public record Refused(Message.Reason reason) implements Answer {}

  /** It could not be reached, or did not answer as a node does. */
  public record Failed(String cause) implements Answer {}

  /** Blocks until the peer has answered or the time is up. */
  public Answer greet(Endpoint peer) {
    try (var socket = new Socket()) {
      socket.connect(peer.resolve(), (int) timeout.toMillis());
      socket.setSoTimeout((int) timeout.toMillis());
      Message.Handshake hello = Handshakes.ofProbe(chainId, ownKey, clock.instant());
      Bytes frame = hello.toFrame();
      Instant sent = clock.instant();
      socket.getOutputStream().write(frame.unsafeArray());
      return answer(new DataInputStream(socket.getInputStream()), sent);
    } catch (SocketTimeoutException _) {
      return new Failed("it gave no answer in " + timeout.toSeconds() + " seconds");
    } catch (EOFException _) {
      return new Failed(
          "it closed the connection without a word, as a node does that is full or has a"
              + " connection from this host already");
    } catch (IOException | ChainException failure) {
      return new Failed(failure.toString());
    }
  }

  private Answer answer(DataInputStream in, Instant sent) throws IOException {
    for (int count = 0; count < MAX_MESSAGES; count++) {
      int size = Integer.reverseBytes(in.readInt());
      if (size <= 0 || size > Message.MAX_FRAME_BYTES) {
        break;
      }
      byte[] payload = in.readNBytes(size);
      Duration roundTrip = Duration.between(sent, clock.instant());
      switch (Message.read(Bytes.wrap(payload))) {
        case Message.GoAway refusal -> {
          return new Refused(refusal.reason());
        }
        case Message.Handshake hello when !hello.chainId().equals(chainId) -> {
          return new Refused(Message.Reason.WRONG_CHAIN);
        }
        case Message.Handshake hello -> {
          Instant halfway = sent.plus(roundTrip.dividedBy(2));
          Duration lead = Duration.between(halfway, Instant.EPOCH.plusNanos(hello.time()));
          return new Greeted(hello.headNum(), lead, roundTrip);
        }
        default -> {}
      }
    }
    return new Failed("it does not speak the P2P protocol; this may be its HTTP port");
  }
}
