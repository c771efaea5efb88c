package dev.nyala.statehistory.ship;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** A message from a client. */
sealed interface Request {
  /** Asks for the head and the logs' ranges. */
  record Status(boolean isV1) implements Request {}

  /** Allows this many more results. */
  record Ack(long messages) implements Request {}

  /** A block that the client has, by its own account. */
  record Position(long blockNum, Digest id) {}

  /**
   * Asks for the blocks from {@code start} up to but without {@code end}, in place of any earlier
   * request.
   */
  record Blocks(
      boolean isV1,
      long start,
      long end,
      long maxInFlight,
      List<Position> positions,
      boolean irreversibleOnly,
      boolean withBlock,
      Set<LogKind> logs)
      implements Request {
    private static Blocks read(ByteReader in, boolean isV1) {
      return new Blocks(
          isV1,
          in.readUint32(),
          in.readUint32(),
          in.readUint32(),
          in.readList(each -> new Position(each.readUint32(), each.readDigest())),
          in.readBool(),
          in.readBool(),
          readWanted(in, isV1));
    }

    /** The logs that this version's requests and results have a field for. */
    static List<LogKind> fields(boolean isV1) {
      return isV1 ? List.of(LogKind.values()) : List.of(LogKind.TRACES, LogKind.DELTAS);
    }

    private static Set<LogKind> readWanted(ByteReader in, boolean isV1) {
      Set<LogKind> wanted = EnumSet.noneOf(LogKind.class);
      for (LogKind kind : fields(isV1)) {
        if (in.readBool()) {
          wanted.add(kind);
        }
      }
      return wanted;
    }
  }

  /** Decodes the ABI's {@code request}, or throws a {@link ChainException}. */
  static Request read(ByteReader in) {
    return switch (in.readVariantIndex(5)) {
      case 0 -> new Status(false);
      case 1 -> Blocks.read(in, false);
      case 2 -> new Ack(in.readUint32());
      case 3 -> Blocks.read(in, true);
      default -> new Status(true);
    };
  }
}
