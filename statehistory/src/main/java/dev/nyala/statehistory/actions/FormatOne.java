package dev.nyala.statehistory.actions;

import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.feed.IndexStore;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * The actions of a store of format 1, each a whole trace under its sequence number. They are taken
 * out as they are converted, so a start that is interrupted is continued by the next.
 */
record FormatOne(IndexStore store) {
  /** In the order in which they ran. */
  Stream<ListedAction> actions() {
    return IndexStore.entries(store.changes(), ActionTables.OLD_ACTIONS, KeyRange.ALL)
        .map(entry -> read(new ByteReader(entry.value())));
  }

  ListedAction action(long sequence) {
    return read(
        new ByteReader(
            requireNonNull(store.changes().get(ActionTables.OLD_ACTIONS, Key.of(sequence)))));
  }

  /** Takes out the actions of the oldest block; none when all are gone. */
  List<ListedAction> takeBlock() {
    long blockNum = actions().findFirst().map(first -> first.trace().blockNum()).orElse(0L);
    List<ListedAction> taken =
        actions().takeWhile(action -> action.trace().blockNum() == blockNum).toList();
    taken.forEach(this::delete);
    return taken;
  }

  void removeFrom(long blockNum) {
    IndexStore.entriesBackwards(store.changes(), ActionTables.OLD_ACTIONS, KeyRange.ALL)
        .map(entry -> read(new ByteReader(entry.value())))
        .takeWhile(action -> action.trace().blockNum() >= blockNum)
        .forEach(this::delete);
  }

  /** Frees their pages for the new format to use. */
  void dropIndices() {
    ActionTables.OLD_INDICES.forEach(store::empty);
  }

  private void delete(ListedAction action) {
    store.changes().delete(ActionTables.OLD_ACTIONS, Key.of(action.trace().globalSequence()));
  }

  private static ListedAction read(ByteReader in) {
    var trace =
        new ActionTrace(
            in.readInt32(),
            in.readInt32(),
            in.readInt32(),
            Optional.of(ActionReceipt.read(in)),
            in.readName(),
            Action.read(in),
            in.readBool(),
            in.readInt64(),
            in.readLargeBytes(),
            in.readDigest(),
            in.readUint32(),
            in.readBlockTimestamp(),
            in.readOptional(ByteReader::readDigest),
            in.readList(AccountDelta::read),
            Optional.empty(),
            OptionalLong.empty(),
            in.readBytes());
    return new ListedAction(trace, in.readList(ByteReader::readName));
  }
}
