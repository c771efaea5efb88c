package dev.nyala.feeds.zeromq;

import dev.nyala.feeds.CursorFile;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.feeds.record.BlockRecord;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * Sends whole blocks. The cursor that it stores trails them by a {@link ResendWindow}, and each
 * connection begins with a fork message, so that a receiver drops what it is about to get again.
 */
final class ZmqSink implements Sink {
  private static final Batching BATCHING = new Batching(4 << 20, Long.MAX_VALUE);

  private final ZmqSettings settings;
  private final CursorFile file;
  private final FeedSource source;
  private final ResendWindow window;
  private final PushSocket socket;
  private long messages;
  private long bytes;

  ZmqSink(ZmqSettings settings, CursorFile file, FeedSource source) throws IOException {
    this.settings = settings;
    this.file = file;
    this.source = source;
    window = new ResendWindow(settings.resendMessages(), settings.maxResendBlocks());
    socket = new PushSocket(settings.endpoint());
  }

  @Override
  public Batching batching() {
    return BATCHING;
  }

  @Override
  public Optional<StreamCursor> takeOver() throws IOException {
    return file.read().map(StreamCursor::parse);
  }

  @Override
  public long write(FeedRecord record) throws IOException {
    if (!(record instanceof BlockRecord summary)) {
      return 0;
    }
    BlockInfo block = summary.block();
    if (messages == 0) {
      sendFork(block.num());
    }
    long messagesBefore = messages;
    long bytesBefore = bytes;
    new BlockMessages(summary.contents(), source.chain(), settings.whitelist()).writeTo(this::send);
    window.add(
        new ResendWindow.Sent(
            block.id(), block.header().map(BlockHeader::digest), messages - messagesBefore));
    announceFinality();
    return bytes - bytesBefore;
  }

  /** By id, since the chain may have finalized another branch since a block was sent. */
  private void announceFinality() throws IOException {
    StateHistory history = source.history();
    long irreversibleNum = history.tip().irreversible().blockNum();
    for (ResendWindow.Sent block; (block = window.oldestReversible().orElse(null)) != null; ) {
      long blockNum = block.id().blockNum();
      if (blockNum > irreversibleNum || !block.id().equals(history.idOf(blockNum))) {
        return;
      }
      var out = new JsonWriter().beginObject().field("irreversible_block_num", blockNum);
      out.key("irreversible_block_digest").orNull(block.digest(), JsonWriter::text);
      send(MessageType.IRREVERSIBLE_BLOCK, out.endObject());
      window.finalizeOldest();
    }
  }

  private void sendFork(long firstInvalid) throws IOException {
    send(
        MessageType.FORK,
        new JsonWriter().beginObject().field("invalid_block_num", firstInvalid).endObject());
  }

  private void send(MessageType type, JsonWriter json) throws IOException {
    socket.send(type.frame(json));
    messages++;
    bytes += json.size();
  }

  @Override
  public void commit(StreamCursor sent) throws IOException {
    socket.requireSameReceivers();
    Optional<Digest> received = window.release();
    if (received.isPresent()) {
      file.write(new StreamCursor(sent.chainId(), List.of(received.get())).toJson());
    }
  }

  /** The stored cursor is irreversible, and so stays. */
  @Override
  public void undo(StreamCursor cursor) throws IOException {
    window.undoAfter(cursor.lastNum());
    sendFork(cursor.lastNum() + 1);
  }

  @Override
  public void idle() throws IOException {
    socket.requireSameReceivers();
    announceFinality();
  }

  @Override
  public void close() {
    socket.close();
  }
}
