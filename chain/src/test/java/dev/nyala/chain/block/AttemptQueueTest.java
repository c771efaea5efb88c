package dev.nyala.chain.block;

import static dev.nyala.chain.block.AttemptQueue.LEAD;
import static dev.nyala.chain.block.AttemptQueue.LEAD_STEP;
import static dev.nyala.chain.block.AttemptQueue.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.block.AttemptQueue.Stage;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AttemptQueueTest {
  @Test
  void onlyTheChosenRunAheadAndTheEarliestFirst() {
    var queue = new AttemptQueue(BitSet.valueOf(new long[] {0b1101}), 4);

    assertThat(queue.takeTurn()).isEqualTo(Stage.READY);
    assertThat(claimAll(queue)).containsExactly(2, 3);
  }

  @Test
  void theLeadGrowsInSteps() {
    AttemptQueue queue = queueOf(2 * LEAD);
    assertThat(claimAll(queue)).hasSize(LEAD);

    commit(queue, LEAD_STEP - 1);
    assertThat(queue.hasReady()).isFalse();
    commit(queue, 1);
    assertThat(claimAll(queue)).hasSize(LEAD_STEP);
  }

  @Test
  void whileAttemptsHoldMuchOnlyThoseThatHaveStartedRun() {
    AttemptQueue queue = queueOf(3);
    queue.finish(queue.claim(), true, AttemptQueue.BYTES_MAX);
    queue.finish(queue.claim(), true, 1);
    queue.retry(1, NONE);

    assertThat(claimAll(queue)).containsExactly(1);
    commit(queue, 1);
    assertThat(claimAll(queue)).containsExactly(2);
  }

  @Test
  void oneThatDependsOnAnotherWaitsForItsRunOrItsCommit() {
    AttemptQueue queue = queueOf(4);
    claimAll(queue);
    queue.finish(0, false, 0);
    queue.finish(2, true, 0);
    queue.finish(3, true, 0);
    queue.retry(2, 1);
    queue.retry(3, 0);
    assertThat(queue.hasReady()).isFalse();

    queue.release(1);
    assertThat(claimAll(queue)).containsExactly(2);
    commit(queue, 1);
    assertThat(claimAll(queue)).containsExactly(3);
  }

  @Test
  void noneWaitsForARunThatHasEnded() {
    AttemptQueue queue = queueOf(2);
    claimAll(queue).forEach(position -> queue.finish(position, true, 0));
    queue.retry(1, 0);

    assertThat(claimAll(queue)).containsExactly(1);
  }

  @Test
  void oneThatIsOutdatedAgainAndAgainIsLeftForItsTurn() {
    AttemptQueue queue = queueOf(1);
    int runs = 0;
    for (; queue.claim() != NONE; runs++) {
      queue.finish(0, true, 0);
      queue.retry(0, NONE);
    }

    assertThat(runs).isEqualTo(AttemptQueue.RUNS_MAX);
    assertThat(queue.takeTurn()).isEqualTo(Stage.IN_TURN);
  }

  @Test
  void aRunThatEndsAfterItsTurnHasComeCountsForNothing() {
    AttemptQueue queue = queueOf(1);
    claimAll(queue);

    assertThat(queue.takeTurn()).isEqualTo(Stage.RUNNING);
    assertThat(queue.finish(0, true, 0)).isFalse();
  }

  private static AttemptQueue queueOf(int size) {
    var all = new BitSet();
    all.set(0, size);
    return new AttemptQueue(all, size);
  }

  private static List<Integer> claimAll(AttemptQueue queue) {
    return Stream.generate(queue::claim).takeWhile(position -> position != NONE).toList();
  }

  private static void commit(AttemptQueue queue, int count) {
    for (int i = 0; i < count; i++) {
      queue.takeTurn();
      queue.advance();
    }
  }
}
