package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.ProducerBatch;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.TestKeys;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Blocks that arrive together have their signatures checked together. */
@ExtendWith(QuietLogs.class)
class BatchedSignaturesTest {
  private static final Tip FIRST = Tip.first();
  private static final Tip PARENT =
      FIRST.until(state -> state.blockNum() > 2 * ProducerBatch.MIN_BLOCKS);
  private static final Tip LAST = PARENT.next();

  private final Follower follower = new Follower(FIRST);

  @Test
  void soundBlocksAreAllTaken() {
    assertThat(offerTogether(LAST.block())).isEmpty();
    assertThat(follower.head()).isEqualTo(LAST.state().id());
  }

  @Test
  void aBlockSignedByAnotherKeyIsRefusedAndTheRestAreTaken() {
    SignedBlock sound = LAST.block();
    var forged =
        new SignedBlock(
            sound.header(),
            TestKeys.of(Name.of("anne")).sign(LAST.state().signingDigest()),
            sound.transactions(),
            sound.blockExtensions());
    assertThat(offerTogether(forged)).contains(ErrorCode.WRONG_SIGNING_KEY);
    assertThat(follower.head()).isEqualTo(PARENT.state().id());
  }

  private Optional<ErrorCode> offerTogether(SignedBlock last) {
    List<SignedBlock> blocks = PARENT.blocks();
    for (SignedBlock block : blocks.subList(FIRST.blocks().size(), blocks.size())) {
      var _ = follower.chain.offer(block);
    }
    var answer = follower.chain.offer(last);
    follower.loop.runDue();
    return answer.resultNow().map(ChainException::errorCode);
  }
}
