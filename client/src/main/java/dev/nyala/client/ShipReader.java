package dev.nyala.client;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows a chain over the state-history websocket, and connects again when that breaks. No block
 * is skipped, and none is repeated.
 *
 * <p>A block whose number is not above the last one's is a fork: drop what you have from that
 * number on. To go on in another process, store {@link #cursor} together with your own data.
 */
public final class ShipReader implements AutoCloseable {
  /** What to fetch, beyond each block's number and id. */
  public enum Option {
    BLOCKS,
    TRACES,
    DELTAS,
    /** Only final blocks, so that there are no forks. */
    IRREVERSIBLE_ONLY
  }

  private static final int GET_BLOCKS_REQUEST = 1;
  private static final long UNLIMITED = 0xffff_ffffL;
  private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

  private final URI url;
  private final Set<Option> options;
  private final BlockTrail trail;
  private @Nullable ShipSocket socket;

  /** The socket's first message. */
  private @Nullable Abi abi;

  private ShipReader(URI url, Set<Option> options, BlockTrail trail) {
    this.url = url;
    this.options = Set.copyOf(options);
    this.trail = trail;
  }

  /** Starts at a block, or at the node's first if that is later. */
  public static ShipReader from(URI url, long firstBlock, Set<Option> options) {
    return new ShipReader(url, options, new BlockTrail(firstBlock, List.of()));
  }

  /** Goes on after a cursor, or from where the chain has left its blocks since. */
  public static ShipReader resuming(URI url, List<BlockPosition> cursor, Set<Option> options) {
    if (cursor.isEmpty()) {
      throw new IllegalArgumentException(
          "The cursor is empty, since no block was read. Start with ShipReader.from.");
    }
    return new ShipReader(url, options, new BlockTrail(1, cursor));
  }

  /** The last block that {@link #next} gave, after those before it that a fork may yet replace. */
  public List<BlockPosition> cursor() {
    return trail.cursor();
  }

  /**
   * Waits for the next block.
   *
   * @param patience how long to go on without one, connecting again as often as it takes
   * @throws IOException if none came in that time. The reader may be asked again, and goes on with
   *     a message that is on its way
   * @throws IllegalStateException if the node's blocks do not follow those that were read
   */
  public ShipBlock next(Duration patience) throws IOException, InterruptedException {
    long started = System.nanoTime();
    for (Duration left = patience; left.isPositive(); left = leftOf(patience, started)) {
      try {
        Optional<ShipBlock> block = receive(left).filter(each -> !trail.hasPassed(each.position()));
        if (block.isPresent()) {
          remember(block.get());
          return block.get();
        }
      } catch (IOException failure) {
        close();
        if (leftOf(patience, started).compareTo(RETRY_PAUSE) < 0) {
          throw failure;
        }
        Thread.sleep(RETRY_PAUSE);
      } catch (RuntimeException failure) {
        close(); // A message may be lost, so the next call must ask afresh.
        throw failure;
      }
    }
    throw new SocketTimeoutException("no block came from " + shownUrl() + " in " + patience);
  }

  @Override
  public void close() {
    if (socket != null) {
      socket.close();
    }
    socket = null;
    abi = null;
  }

  private static Duration leftOf(Duration patience, long startedNanos) {
    return patience.minusNanos(System.nanoTime() - startedNanos);
  }

  /** Empty if no message came in that time, or one without a block. */
  private Optional<ShipBlock> receive(Duration wait) throws IOException, InterruptedException {
    if (socket == null) {
      socket = new ShipSocket(url, ShipSocket.MAX_MESSAGE_BYTES, System::nanoTime);
    }
    Optional<Bytes> message = socket.receive(wait);
    if (message.isEmpty()) {
      return Optional.empty();
    }
    if (abi != null) {
      return ShipBlock.read(abi, new ByteReader(message.get()));
    }
    abi = typesOf(Json.parse(message.get()));
    socket.send(request());
    return Optional.empty();
  }

  /** The ABI's tables are left out, because their names are too long to be names. */
  private static Abi typesOf(Json abi) {
    var types = new JsonObject();
    List.of("version", "types", "structs", "variants")
        .forEach(part -> types.with(part, abi.get(part)));
    return Abis.check(AbiJson.read(Json.from(types)));
  }

  /** No acknowledgements are needed: a message that is not read holds the next ones back. */
  private Bytes request() {
    return new ByteWriter()
        .writeVarUint32(GET_BLOCKS_REQUEST)
        .writeUint32(trail.nextNumber())
        .writeUint32(UNLIMITED)
        .writeUint32(UNLIMITED)
        .writeList(cursor())
        .writeBool(options.contains(Option.IRREVERSIBLE_ONLY))
        .writeBool(options.contains(Option.BLOCKS))
        .writeBool(options.contains(Option.TRACES))
        .writeBool(options.contains(Option.DELTAS))
        .toBytes();
  }

  private void remember(ShipBlock block) {
    if (!trail.leadsTo(block.position(), block.previous())) {
      throw new IllegalStateException(
          "Block %d of %s does not follow those that were read. The node is on another chain, or no longer has the blocks between."
              .formatted(block.position().number(), shownUrl()));
    }
    trail.add(block.position(), block.previous(), block.lastIrreversible().number());
  }

  private String shownUrl() {
    return Urls.shown(url.toString());
  }
}
