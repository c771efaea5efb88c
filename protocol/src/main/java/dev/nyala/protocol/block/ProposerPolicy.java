package dev.nyala.protocol.block;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A producer schedule under Savanna, with the time of the block that proposed it. */
public record ProposerPolicy(
    BlockTimestamp proposalTime, ProducerAuthoritySchedule proposerSchedule) implements Packable {

  public static ProposerPolicy read(ByteReader in) {
    return new ProposerPolicy(in.readBlockTimestamp(), ProducerAuthoritySchedule.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeBlockTimestamp(proposalTime).write(proposerSchedule);
  }

  public ProposerPolicyDiff diffTo(ProposerPolicy target) {
    return new ProposerPolicyDiff(
        target.proposerSchedule.version(),
        target.proposalTime,
        OrderedDiff.between(proposerSchedule.producers(), target.proposerSchedule.producers()));
  }

  public ProposerPolicy apply(ProposerPolicyDiff diff) {
    var producers = diff.producerAuthDiff().applyTo(proposerSchedule.producers());
    return new ProposerPolicy(
        diff.proposalTime(), new ProducerAuthoritySchedule(diff.version(), producers));
  }
}
