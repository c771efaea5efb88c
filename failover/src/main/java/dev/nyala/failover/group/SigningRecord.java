package dev.nyala.failover.group;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.production.Watermark;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a group has signed, and who signs next. A block or a vote is published only if {@link
 * #apply} accepts it, in the one order of the replicated log. No clock has a say in that, so a
 * member that wrongly believes itself the signer can do no harm.
 *
 * @param epoch how many times a signer has been appointed
 * @param signer empty before the first appointment
 * @param joined the members that have added their own records
 * @param lastBlock packed; empty before the first
 */
public record SigningRecord(
    long epoch,
    String signer,
    Set<String> joined,
    Map<Name, Watermark> watermarks,
    Map<BlsPublicKey, FinalizerSafetyState> safety,
    Bytes lastBlock)
    implements Packable {
  static final SigningRecord EMPTY =
      new SigningRecord(0, "", Set.of(), Map.of(), Map.of(), Bytes.EMPTY);

  static SigningRecord read(ByteReader in) {
    return new SigningRecord(
        in.readInt64(),
        in.readString(),
        Set.copyOf(in.readList(ByteReader::readString)),
        RecordCodec.readWatermarks(in),
        RecordCodec.readSafety(in),
        in.readBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeInt64(epoch).writeString(signer);
    out.writeList(new TreeSet<>(joined), ByteWriter::writeString);
    RecordCodec.writeWatermarks(out, watermarks);
    RecordCodec.writeSafety(out, safety);
    out.writeBytes(lastBlock);
  }

  /** The record after a member's change; empty if the change is refused. */
  Optional<SigningRecord> apply(String author, Change change) {
    return allows(author, change) ? Optional.of(after(author, change)) : Optional.empty();
  }

  private boolean allows(String author, Change change) {
    return switch (change) {
      case Change.Join _ -> true;
      case Change.Appoint appoint -> appoint.epoch() == epoch;
      case Change.Block block -> author.equals(signer) && isBeyondWatermark(block);
      case Change.Vote(var before, var after) ->
          author.equals(signer)
              && after.keySet().stream()
                  .allMatch(key -> Objects.equals(before.get(key), safety.get(key)));
    };
  }

  /** No slot may come twice. Under DPoS a block is a vote for heights, so no height may either. */
  private boolean isBeyondWatermark(Change.Block block) {
    Watermark mark = watermarks.get(block.producer());
    return mark == null
        || (block.position().timestamp().isAfter(mark.timestamp())
            && block.firstConfirmed().map(height -> height > mark.blockNum()).orElse(true));
  }

  private SigningRecord after(String author, Change change) {
    return switch (change) {
      case Change.Join join ->
          new SigningRecord(
              epoch,
              signer,
              Stream.concat(joined.stream(), Stream.of(author))
                  .collect(Collectors.toUnmodifiableSet()),
              merged(watermarks, join.watermarks(), Watermark::max),
              merged(safety, join.safety(), SigningRecord::stricter),
              lastBlock);
      case Change.Appoint appoint ->
          new SigningRecord(epoch + 1, appoint.member(), joined, watermarks, safety, lastBlock);
      case Change.Block(var producer, var position, var _, var packed) ->
          new SigningRecord(
              epoch,
              signer,
              joined,
              merged(watermarks, Map.of(producer, position), Watermark::max),
              safety,
              packed);
      case Change.Vote vote ->
          new SigningRecord(
              epoch,
              signer,
              joined,
              watermarks,
              merged(safety, vote.after(), (_, next) -> next),
              lastBlock);
    };
  }

  /**
   * A record that covers the votes of two. Nothing tells whether the older last vote lies on the
   * branch of the newer, so it counts as a vote on another branch, which at worst makes a vote
   * weak.
   */
  private static FinalizerSafetyState stricter(FinalizerSafetyState a, FinalizerSafetyState b) {
    boolean isNewer = b.lastVote().timestamp().isAfter(a.lastVote().timestamp());
    BlockRef lastVote = (isNewer ? b : a).lastVote();
    BlockRef older = (isNewer ? a : b).lastVote();
    BlockTimestamp votedElsewhere =
        older.blockId().equals(lastVote.blockId()) ? BlockTimestamp.ZERO : older.timestamp();
    return new FinalizerSafetyState(
        lastVote,
        a.lock().isNone() || b.lock().timestamp().isAfter(a.lock().timestamp())
            ? b.lock()
            : a.lock(),
        Collections.max(List.of(a.otherBranchTime(), b.otherBranchTime(), votedElsewhere)));
  }

  private static <K, V> Map<K, V> merged(Map<K, V> old, Map<K, V> added, BinaryOperator<V> merge) {
    var all = new HashMap<>(old);
    added.forEach((key, value) -> all.merge(key, value, merge));
    return Map.copyOf(all);
  }
}
