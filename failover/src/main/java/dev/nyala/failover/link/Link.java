package dev.nyala.failover.link;

import static java.util.Objects.requireNonNull;

import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.security.SecureRandom;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a member. Both ends send a greeting in the clear, then an empty sealed frame
 * that proves that they know the secret, then messages in sealed pieces.
 */
final class Link implements Wire.Listener {
  /** Hears what becomes of a link. */
  interface Owner {
    void onAuthenticated(Link link);

    void onMessage(Link link, Bytes message);

    /** The problem completes a sentence about the member at the other end. */
    void onEnded(Link link, String problem);
  }

  private static final int MAGIC = 0x4f46_594e; // "NYFO"
  private static final int VERSION = 1;

  /** A large block arrives as many pieces, each of which shows that the link is alive. */
  private static final int PIECE_BYTES = 256 << 10;

  private static final int MAX_MESSAGE_BYTES = 1 << 30;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final GroupSettings settings;
  private final Digest groupId;
  private final Wire wire;
  private final Owner owner;
  private final Bytes greeting;
  private ByteWriter arriving = new ByteWriter();
  private @Nullable LinkCipher session;
  private String member;
  private boolean isAuthenticated;
  private boolean hasEnded;
  private int silentTicks;

  /** {@code dialled} is the member that should answer, or empty if the other end has dialled. */
  Link(GroupSettings settings, Digest groupId, Wire wire, String dialled, Owner owner) {
    this.settings = settings;
    this.groupId = groupId;
    this.wire = wire;
    this.owner = owner;
    member = dialled;
    byte[] nonce = new byte[Digest.SIZE];
    RANDOM.nextBytes(nonce);
    greeting =
        new ByteWriter()
            .writeInt32(MAGIC)
            .writeInt32(VERSION)
            .writeString(settings.self())
            .writeDigest(groupId)
            .writeRaw(nonce)
            .toBytes();
    sendFrame(greeting.toArray());
  }

  /** Empty while the other end has not named a member. Only a claim until authenticated. */
  String member() {
    return member;
  }

  boolean hasRoom() {
    return wire.hasRoom();
  }

  /** Counts a tick, and returns how many have passed since the last authentic frame. */
  int tick() {
    return ++silentTicks;
  }

  void send(Bytes message) {
    int start = 0;
    do {
      int end = Math.min(message.size(), start + PIECE_BYTES);
      byte[] piece =
          new ByteWriter(end - start + 1)
              .writeBool(end == message.size())
              .writeRaw(message.unsafeArray(), start, end - start)
              .toArray();
      sendFrame(requireNonNull(session).seal(piece));
      start = end;
    } while (start < message.size());
  }

  private void sendFrame(byte[] payload) {
    wire.send(
        new ByteWriter(Integer.BYTES + payload.length)
            .writeInt32(payload.length)
            .writeRaw(payload)
            .toBytes());
  }

  void end(String problem) {
    if (!hasEnded) {
      hasEnded = true;
      wire.close();
      owner.onEnded(this, problem);
    }
  }

  @Override
  public void onFrame(Bytes frame) {
    if (hasEnded) {
      return;
    }
    if (session != null) {
      onPiece(session.open(frame));
      return;
    }
    Optional<String> problem = checkGreeting(new ByteReader(frame));
    if (problem.isPresent()) {
      end(problem.get());
    } else {
      session = new LinkCipher(settings.secret(), greeting, frame);
      send(Bytes.EMPTY);
    }
  }

  private Optional<String> checkGreeting(ByteReader in) {
    var stranger = Optional.of("is not what answers at its address; check failover-member");
    try {
      if (in.readInt32() != MAGIC) {
        return stranger;
      }
      int version = in.readInt32();
      String name = in.readString();
      if (!settings.others().contains(name) || !(member.isEmpty() || member.equals(name))) {
        return stranger;
      }
      member = name;
      if (version != VERSION) {
        return Optional.of("speaks another version of the fail-over protocol; upgrade all members");
      }
      if (!in.readDigest().equals(groupId)) {
        return Optional.of("is on another chain, or lists other names in failover-member");
      }
      return in.remaining() == Digest.SIZE ? Optional.empty() : stranger;
    } catch (ChainException _) {
      return stranger;
    }
  }

  private void onPiece(byte @Nullable [] piece) {
    if (piece == null) {
      end(
          isAuthenticated
              ? "sent a frame that was changed on the way"
              : "does not know this node's secret; give all members the same failover-secret-file");
      return;
    }
    silentTicks = 0;
    if (!isAuthenticated) {
      isAuthenticated = true;
      owner.onAuthenticated(this);
    } else if (arriving.size() + piece.length > MAX_MESSAGE_BYTES) {
      end("sent a message of more than 1 GiB");
    } else {
      arriving.writeRaw(piece, 1, piece.length - 1);
      if (piece[0] != 0) {
        Bytes message = arriving.toBytes();
        arriving = new ByteWriter();
        owner.onMessage(this, message);
      }
    }
  }

  @Override
  public void onRoom() {}

  @Override
  public void onClosed() {
    end("has closed the connection");
  }
}
