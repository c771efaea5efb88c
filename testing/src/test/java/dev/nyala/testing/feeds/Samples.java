package dev.nyala.testing.feeds;

import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.Selection;
import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.format.RecordedAction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Records that no recorded chain has, as a hostile contract could make them. */
final class Samples {
  static final Name CONTRACT = Name.of("hostile");
  static final Digest CHAIN_ID = Recording.GENESIS.chainId();

  private Samples() {}

  /** Block 2 is the last irreversible one. */
  static BlockInfo block(int number) {
    SignedBlock block = Recording.block(number);
    return new BlockInfo(block.id(), Optional.of(block.previous()), Optional.of(block.header()), 2);
  }

  static StreamCursor cursorAt(int number) {
    return new StreamCursor(
        CHAIN_ID, Recording.between(2, number).stream().map(SignedBlock::id).toList());
  }

  /** The raw bytes are the text's. */
  static Value json(String text) {
    return new Value(Bytes.ofUtf8(text), Optional.of(Bytes.ofUtf8(text)));
  }

  static ActionRecord transfer(int blockNum, long globalSequence, Value data) {
    var receipt = new ActionReceipt(CONTRACT, Digest.ZERO, globalSequence, 1, List.of(), 1, 1);
    var act = new Action(CONTRACT, Name.of("transfer"), List.of(), data.raw());
    var action =
        new RecordedAction(
            1, 0, Optional.of(receipt), CONTRACT, act, false, List.of(), Bytes.EMPTY);
    return new ActionRecord(
        block(blockNum), Digest.ZERO, action, data, Value.undecoded(Bytes.EMPTY));
  }

  /** Connects as a feed would, and takes the stream over. */
  static Sink connect(FeedNode node, Destination destination, Path folder) throws IOException {
    Sink sink =
        destination.connect(
            new FeedSettings(destination, Selection.ALL, true, 0, folder), node.source());
    var _ = sink.progress();
    var _ = sink.takeOver();
    return sink;
  }

  static void write(Sink sink, FeedRecord... records) throws IOException {
    for (FeedRecord record : records) {
      var _ = sink.write(record);
    }
  }
}
