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
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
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
  private static final int MAX_REVERSIBLE_BLOCKS = 10_000;
  private static final Duration MAX_SILENCE = Duration.ofSeconds(30);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

  private final URI url;
  private final Set<Option> options;
  private final long firstBlock;
  private final NavigableMap<Long, BlockPosition> recent = new TreeMap<>();
  private long lastFinal = Long.MAX_VALUE; // A cursor does not say, so all of it may be final.
  private @Nullable Subscription subscription;

  private record Subscription(ShipSocket socket, Abi abi) {}

  private ShipReader(URI url, Set<Option> options, long firstBlock) {
    this.url = url;
    this.options = Set.copyOf(options);
    this.firstBlock = firstBlock;
  }

  /** Starts at a block, or at the node's first if that is later. */
  public static ShipReader from(URI url, long firstBlock, Set<Option> options) {
    return new ShipReader(url, options, firstBlock);
  }

  /** Goes on after a cursor, or from where the chain has left its blocks since. */
  public static ShipReader resuming(URI url, List<BlockPosition> cursor, Set<Option> options) {
    var reader = new ShipReader(url, options, 1);
    cursor.forEach(position -> reader.recent.put(position.number(), position));
    return reader;
  }

  /** The last block that {@link #next} gave, after those before it that a fork may yet replace. */
  public List<BlockPosition> cursor() {
    return List.copyOf(recent.values());
  }

  /**
   * Waits for the next block.
   *
   * @param patience how long to go on without one, connecting again as often as it takes
   * @throws IOException if none came in that time; the reader may be asked again
   * @throws IllegalStateException if the node's blocks do not follow those that were read
   */
  public ShipBlock next(Duration patience) throws IOException, InterruptedException {
    long started = System.nanoTime();
    while (true) {
      Duration left = patience.minusNanos(System.nanoTime() - started);
      try {
        if (!left.isPositive()) {
          throw new SocketTimeoutException("no block came from " + url + " in " + patience);
        }
        Optional<ShipBlock> block = receive(left.compareTo(MAX_SILENCE) < 0 ? left : MAX_SILENCE);
        if (block.isPresent()) {
          remember(block.get());
          return block.get();
        }
      } catch (IOException failure) {
        disconnect();
        if (patience.minusNanos(System.nanoTime() - started).compareTo(RETRY_PAUSE) < 0) {
          throw failure;
        }
        Thread.sleep(RETRY_PAUSE);
      } catch (InterruptedException | RuntimeException failure) {
        disconnect(); // A message may be lost, so the next call must ask afresh.
        throw failure;
      }
    }
  }

  @Override
  public void close() {
    disconnect();
  }

  private Optional<ShipBlock> receive(Duration timeout) throws IOException, InterruptedException {
    if (subscription == null) {
      subscription = subscribe(timeout);
    }
    return ShipBlock.read(
        subscription.abi(), new ByteReader(subscription.socket().receive(timeout)));
  }

  private Subscription subscribe(Duration timeout) throws IOException, InterruptedException {
    var socket = new ShipSocket(url);
    try {
      Abi abi = typesOf(Json.parse(socket.receive(timeout)));
      socket.send(request());
      return new Subscription(socket, abi);
    } catch (IOException | InterruptedException | RuntimeException failure) {
      socket.close();
      throw failure;
    }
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
        .writeUint32(recent.isEmpty() ? firstBlock : recent.lastKey() + 1)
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
    long number = block.position().number();
    if (!follows(block)) {
      throw new IllegalStateException(
          "Block "
              + number
              + " of "
              + url
              + " does not follow those that were read. The node is on"
              + " another chain, or no longer has the blocks between.");
    }
    recent.tailMap(number).clear();
    block.previous().ifPresent(parent -> recent.put(parent.number(), parent));
    recent.put(number, block.position());
    lastFinal = Math.min(block.lastIrreversible().number(), number);
    recent.headMap(Math.max(lastFinal, number - MAX_REVERSIBLE_BLOCKS)).clear();
  }

  private boolean follows(ShipBlock block) {
    long number = block.position().number();
    BlockPosition parent = recent.get(number - 1);
    if (parent != null) {
      return block.previous().orElse(parent).equals(parent);
    }
    // A fork may leave from before the first block that was read, unless that was final.
    return recent.isEmpty() || (number > lastFinal && number <= recent.firstKey());
  }

  private void disconnect() {
    if (subscription != null) {
      subscription.socket().close();
      subscription = null;
    }
  }
}
