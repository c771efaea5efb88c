package dev.nyala.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Digest;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class BlockTrailTest {
  private static final int OURS = 1;
  private static final int OTHER = 2;

  private static BlockPosition block(int branch, long number) {
    return new BlockPosition(number, new Digest(number << 32, 0, 0, branch));
  }

  private static BlockTrail read(long first, long last, long irreversible) {
    var trail = new BlockTrail(first, List.of());
    for (long number = first; number <= last; number++) {
      trail.add(block(OURS, number), Optional.of(block(OURS, number - 1)), irreversible);
    }
    return trail;
  }

  private static boolean leadsTo(BlockTrail trail, int parentsBranch, BlockPosition block) {
    return !trail.hasPassed(block)
        && trail.leadsTo(block, Optional.of(block(parentsBranch, block.number() - 1)));
  }

  @Test
  void blocksBeforeTheFirstThatWasAskedForArePassed() {
    var trail = new BlockTrail(100, List.of());
    assertThat(trail.hasPassed(block(OURS, 99))).isTrue();
    assertThat(leadsTo(trail, OURS, block(OURS, 100))).isTrue();
  }

  @Test
  void aNodeThatIsBehindRepeatsNothing() {
    BlockTrail running = read(100, 110, 90);
    var resumed = new BlockTrail(1, read(2, 110, 105).cursor());
    for (BlockTrail trail : List.of(running, resumed)) {
      for (long number = 80; number <= 110; number++) {
        assertThat(trail.hasPassed(block(OURS, number))).as("block %d", number).isTrue();
      }
      assertThat(leadsTo(trail, OURS, block(OURS, trail.nextNumber()))).isTrue();
    }
  }

  @Test
  void aForkReplacesTheBlocksFromItsNumberOn() {
    BlockTrail trail = read(100, 110, 103);
    assertThat(leadsTo(trail, OTHER, block(OTHER, 105))).isFalse();
    assertThat(leadsTo(trail, OURS, block(OTHER, 105))).isTrue();
    trail.add(block(OTHER, 105), Optional.of(block(OURS, 104)), 103);
    assertThat(trail.cursor())
        .containsExactly(block(OURS, 103), block(OURS, 104), block(OTHER, 105));
  }

  @Test
  void aForkFromBeforeTheFirstBlockIsFollowedUnlessThatWasFinal() {
    assertThat(leadsTo(read(100, 101, 90), OTHER, block(OTHER, 99))).isTrue();
    assertThat(leadsTo(read(100, 101, 99), OTHER, block(OTHER, 99))).isFalse();
  }

  @Test
  void aForkBelowAFullTrailIsNotPassed() {
    BlockTrail trail = read(2, BlockTrail.MAX_REVERSIBLE_BLOCKS + 50, 1);
    assertThat(trail.cursor()).hasSize(BlockTrail.MAX_REVERSIBLE_BLOCKS + 1);
    assertThat(leadsTo(trail, OURS, block(OTHER, 10))).isTrue();
  }

  @Test
  void aGapIsNotFollowed() {
    assertThat(leadsTo(read(100, 110, 90), OURS, block(OURS, 112))).isFalse();
  }
}
