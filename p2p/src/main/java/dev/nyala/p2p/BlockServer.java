package dev.nyala.p2p;

import dev.nyala.chain.control.Chain;
import dev.nyala.p2p.wire.Message;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.slf4j.LoggerFactory;

/**
 * Sends peers the blocks that they ask for, read off the loop and never decoded, as fast as each
 * takes them.
 */
final class BlockServer {
  private static final int BATCH_BYTES = 256 << 10;

  /** A stream to the head has no last block, and ends quietly where the blocks do. */
  private static final long TO_HEAD = Long.MAX_VALUE;

  private static final class Stream {
    long next;
    long last;

    Stream(long next, long last) {
      this.next = next;
      this.last = last;
    }
  }

  private record Batch(Bytes frames, int count, boolean ranOut) {}

  private final Chain chain;
  private final EventLoop loop;
  private final Executor readers;
  private final Map<Peer, Stream> streams = new HashMap<>();

  BlockServer(Chain chain, EventLoop loop, Executor readers) {
    this.chain = chain;
    this.loop = loop;
    this.readers = readers;
  }

  /**
   * Whether the peer will get this block from a stream, so that relaying it now would only put it
   * out of order.
   */
  boolean willSend(Peer peer, long blockNum) {
    Stream stream = streams.get(peer);
    return stream != null && stream.last == TO_HEAD && stream.next <= blockNum;
  }

  void onSyncRequest(Peer peer, Message.SyncRequest request) {
    Stream running = streams.get(peer);
    if (request.last() == 0) {
      forget(peer);
    } else if (running != null && running.last != TO_HEAD && request.first() == running.last + 1) {
      running.last = Math.max(running.last, request.last());
    } else if (request.first() <= request.last()) {
      start(peer, request.first(), request.last());
    }
  }

  void onRequest(Peer peer, Message.Request request) {
    List<Digest> ids = request.blocks().ids();
    Message.Mode mode = request.blocks().mode();
    peer.isSyncing = false;
    if (ids.size() > 2
        || !request.transactions().ids().isEmpty()
        || (mode == Message.Mode.NORMAL && ids.size() != 2)) {
      peer.drop("its request is malformed");
    } else if (mode == Message.Mode.CATCH_UP) {
      start(
          peer,
          (!ids.isEmpty() && isOnOurBranch(ids.getLast())
                  ? ids.getLast().blockNum()
                  : peer.theirs.rootNum())
              + 1,
          TO_HEAD);
    } else if (mode == Message.Mode.NORMAL) {
      // The ids are the block that it missed and its head.
      start(
          peer,
          isOnOurBranch(ids.getLast())
              ? Math.min(ids.getFirst().blockNum(), ids.getLast().blockNum() + 1)
              : Math.min(chain.view().irreversible().blockNum(), peer.theirs.rootNum()) + 1,
          TO_HEAD);
    }
  }

  private boolean isOnOurBranch(Digest id) {
    return id.equals(chain.blocks().idOf(id.blockNum()));
  }

  void forget(Peer peer) {
    streams.remove(peer);
  }

  private void start(Peer peer, long first, long last) {
    Stream stream = streams.computeIfAbsent(peer, _ -> new Stream(first, last));
    stream.next = first;
    stream.last = last;
    resume(peer);
  }

  void resume(Peer peer) {
    Stream stream = streams.get(peer);
    if (stream == null || peer.isBeingServed || !peer.wire.hasRoom()) {
      return;
    }
    // On the peer and not its stream, or a new request would escape the cap and start a second
    // read.
    peer.isBeingServed = true;
    long first = stream.next;
    long last = stream.last;
    long maxBytes =
        peer.syncBytesPerSecond == 0
            ? BATCH_BYTES
            : Math.min(BATCH_BYTES, peer.syncBytesPerSecond / 10);
    readers.execute(
        () -> {
          Batch batch = read(first, last, maxBytes);
          loop.execute(() -> deliver(peer, stream, first, batch));
        });
  }

  private Batch read(long first, long last, long maxBytes) {
    var frames = new ByteWriter();
    long next = first;
    try {
      for (Bytes block;
          next <= last
              && frames.size() <= maxBytes
              && (block = chain.blocks().packedByNumber(next)) != null;
          next++) {
        Message.Block.writeFrame(frames, block);
      }
    } catch (StorageException damage) {
      LoggerFactory.getLogger("net_plugin_impl")
          .error("Cannot serve block {}: {}", next, damage.getMessage());
    }
    return new Batch(
        frames.toBytes(), (int) (next - first), next <= last && frames.size() <= maxBytes);
  }

  private void deliver(Peer peer, Stream stream, long first, Batch batch) {
    // A newer request may have moved or replaced the stream meanwhile.
    boolean isWanted = stream.equals(streams.get(peer)) && stream.next == first;
    if (isWanted) {
      send(peer, stream, batch);
    }
    long pauseNanos =
        peer.syncBytesPerSecond == 0 || !isWanted
            ? 0
            : batch.frames().size() * 1_000_000_000L / peer.syncBytesPerSecond;
    loop.schedule(
        Duration.ofNanos(pauseNanos),
        () -> {
          peer.isBeingServed = false;
          resume(peer);
        });
  }

  private void send(Peer peer, Stream stream, Batch batch) {
    peer.send(batch.frames());
    peer.meter.syncBytesSent += batch.frames().size();
    peer.meter.lastBlockTraffic = loop.instant();
    stream.next += batch.count();
    boolean hasEnded =
        batch.ranOut() && (batch.count() == 0 || stream.next > chain.blocks().best().blockNum());
    if (hasEnded && stream.last != TO_HEAD && stream.next <= stream.last) {
      peer.dismiss(
          Message.Reason.BENIGN_OTHER,
          "it asked for block " + stream.next + ", which this node lacks");
    }
    if (hasEnded || stream.next > stream.last) {
      forget(peer);
    }
  }
}
