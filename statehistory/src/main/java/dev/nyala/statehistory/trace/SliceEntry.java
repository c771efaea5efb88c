package dev.nyala.statehistory.trace;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.trace.TracedBlock.TracedAction;
import dev.nyala.statehistory.trace.TracedBlock.TracedTransaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Reads a block's entry in one of nodeos's trace slices, in each format since EOSIO 2.0. */
final class SliceEntry {
  private static final int BLOCK_VERSIONS = 3;

  private final ValueStream in;
  private final Predicate<Digest> isWanted;
  private long room = TracedBlock.MAX_BYTES;

  private SliceEntry(ValueStream in, Predicate<Digest> isWanted) {
    this.in = in;
    this.isWanted = isWanted;
  }

  /** Keeps only the transactions that are wanted. */
  static TracedBlock read(ValueStream in, Predicate<Digest> isWanted) throws IOException {
    return new SliceEntry(in, isWanted).block();
  }

  private TracedBlock block() throws IOException {
    int version = variant(BLOCK_VERSIONS);
    Digest id = in.read(ByteReader::readDigest);
    in.skip(Integer.BYTES); // The block's number.
    Digest previous = in.read(ByteReader::readDigest);
    BlockTimestamp timestamp = in.read(ByteReader::readBlockTimestamp);
    Name producer = in.read(ByteReader::readName);
    // Version 1 extends version 0, whose list of transactions it leaves empty.
    List<TracedTransaction> transactions = version < 2 ? transactions(0) : List.of();
    Optional<TracedBlock.Roots> roots = Optional.empty();
    if (version > 0) {
      roots =
          Optional.of(
              in.read(
                  from ->
                      new TracedBlock.Roots(
                          from.readDigest(), from.readDigest(), from.readUint32())));
      transactions = transactions(version == 1 ? 1 : 2 + variant(2));
    }
    return new TracedBlock(id, previous, timestamp, producer, roots, transactions);
  }

  /** Version 1 adds the details, 2 return values, and 3 repeats where the transaction is. */
  private List<TracedTransaction> transactions(int version) throws IOException {
    var wanted = new ArrayList<TracedTransaction>();
    for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
      Digest id = in.read(ByteReader::readDigest);
      boolean keeps = isWanted.test(id);
      List<TracedAction> actions = actions(version >= 2, keeps);
      Optional<TracedBlock.Details> details =
          version >= 1 ? Optional.of(in.read(SliceEntry::details)) : Optional.empty();
      if (version == 3) {
        in.skip(2 * Integer.BYTES);
        var _ = in.read(from -> from.readOptional(ByteReader::readDigest));
      }
      if (keeps) {
        wanted.add(new TracedTransaction(id, actions, details));
      }
    }
    return wanted;
  }

  private List<TracedAction> actions(boolean haveReturnValues, boolean keeps) throws IOException {
    if (haveReturnValues) {
      var _ = variant(1);
    }
    var actions = new ArrayList<TracedAction>();
    for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
      long start = in.position();
      TracedAction action =
          in.read(
              from ->
                  new TracedAction(
                      from.readUint64(),
                      from.readName(),
                      Action.read(from),
                      haveReturnValues ? from.readBytes() : Bytes.EMPTY));
      if (keeps) {
        actions.add(action);
        room -= in.position() - start;
      }
      if (room < 0) {
        throw TracedBlock.tooLarge();
      }
    }
    actions.sort(Comparator.comparingLong(TracedAction::globalSequence));
    return actions;
  }

  private static TracedBlock.Details details(ByteReader in) {
    ReceiptHeader receipt = ReceiptHeader.read(in);
    List<Signature> signatures = in.readList(Signature::read);
    Transaction header = RecordedTransaction.Envelope.readHeader(in);
    return new TracedBlock.Details(receipt, new RecordedTransaction.Envelope(header, signatures));
  }

  private int variant(int choices) throws IOException {
    return in.read(from -> from.readVariantIndex(choices));
  }
}
