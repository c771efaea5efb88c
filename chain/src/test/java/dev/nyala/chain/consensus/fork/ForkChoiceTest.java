package dev.nyala.chain.consensus.fork;

import static dev.nyala.chain.consensus.NextBlock.GENESIS;
import static dev.nyala.chain.consensus.NextBlock.after;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.NextBlock;
import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ForkChoiceTest {
  private static final FinalizerPolicy POLICY = Policies.of(1, 1, 0);
  private static final SavannaState FIRST = NextBlock.firstUnder(POLICY);

  /** The first block on which a schedule may be announced. */
  private static final BlockState SETTLED = after(GENESIS).build();

  private static void assertBeats(BlockState winner, BlockState loser) {
    assertThat(ForkChoice.compare(winner, loser)).isPositive();
    assertThat(ForkChoice.compare(loser, winner)).isNegative();
  }

  /** Tries several ids, so that no tie-break can give the result by luck. */
  private static void assertBeats(NextBlock winner, NextBlock loser) {
    for (int variant = 0; variant < 8; variant++) {
      assertBeats(winner.variant(variant).build(), loser.variant(variant).build());
    }
  }

  /** Lets these producers take turns until the announced schedule is active. */
  private static BlockState activate(NextBlock announcement, String... producers) {
    BlockState tip = announcement.build();
    for (int turn = 0; tip.pendingSchedule().isPresent(); turn++) {
      tip = after(tip).by(producers[turn % producers.length]).build();
    }
    return tip;
  }

  private static BlockState inTurns(BlockState from, String producers) {
    BlockState tip = from;
    for (String producer : producers.split(" ", -1)) {
      tip = after(tip).by(producer).build();
    }
    return tip;
  }

  @Test
  void underDposTheHigherIrreversibleBlockBeatsLength() {
    BlockState fork = activate(after(SETTLED).announcing("a", "b"), "eosio");
    assertBeats(after(inTurns(fork, "a b a b a")), after(inTurns(fork, "a a a a a a a a a")));
  }

  @Test
  void underDposLengthDecidesNext() {
    BlockState stalled = inTurns(activate(after(SETTLED).announcing("a", "b"), "eosio"), "a a");
    assertBeats(after(inTurns(stalled, "a")).by("a"), after(stalled).skipping(100).by("a"));
  }

  @Test
  void underDposAChildCanRankBelowItsParentWhichThenStaysBest() {
    BlockState four =
        inTurns(
            activate(after(SETTLED).announcing("a", "b", "c", "d"), "eosio"), "b c d b c d b c d");
    BlockState parent = activate(after(four).by("b").announcing("a", "b"), "c", "d", "b");
    BlockState child = after(parent).by("b").build();
    assertBeats(parent, child);

    var tree = new ForkTree<>(four, "");
    BlockState tip = after(four).by("b").announcing("a", "b").build();
    tree.add(tip, "");
    for (int turn = 0; tip.blockNum() < parent.blockNum(); turn++) {
      tip = after(tip).by(List.of("c", "d", "b").get(turn % 3)).build();
      tree.add(tip, "");
    }
    assertThat(tree.add(child, "")).isEqualTo(ForkTree.Added.SIDE_BRANCH);
    assertThat(tree.best().id()).isEqualTo(parent.id());
  }

  @Test
  void underSavannaTheLaterCertifiedBlockBeatsLengthAndTime() {
    BlockState second = after(FIRST).build();
    assertBeats(after(second).certifying(second, false), after(after(second).build()).skipping(50));
  }

  @Test
  void underSavannaTheLaterSlotDecidesNextEvenOnAShorterBranch() {
    assertBeats(after(FIRST).skipping(5), after(after(FIRST).build()));
  }

  @Test
  void theBlockThatEndsTheTransitionBeatsEveryDposBlock() {
    BlockState second = after(GENESIS).build();
    BlockState transition = after(second).proposing(POLICY).build();
    assertBeats(after(transition), after(inTurns(second, "eosio eosio eosio eosio")));
  }

  @Test
  void theHigherIdBreaksATie() {
    for (BlockState parent : List.of(GENESIS, FIRST)) {
      List<BlockState> rivals =
          Stream.of(1, 2)
              .map(variant -> after(parent).variant(variant).build())
              .sorted(Comparator.comparing(BlockState::id))
              .toList();
      assertBeats(rivals.getLast(), rivals.getFirst());
    }
  }

  @Test
  void theTreesBestBlockIsAlwaysTheHighestRankedThatItHolds() {
    var random = new Random(1);
    var tree = new ForkTree<>(FIRST, "");
    var held = new ArrayList<BlockState>(List.of(FIRST));
    for (int step = 0; step < 400; step++) {
      BlockState chosen = held.get(random.nextInt(held.size()));
      int dice = random.nextInt(20);
      if (dice > 2 || chosen.id().equals(tree.root().id())) {
        NextBlock next = after(chosen).skipping(random.nextInt(4)).variant(step);
        BlockState child = (random.nextBoolean() ? next.certifying(chosen, true) : next).build();
        Digest before = tree.best().id();
        ForkTree.Added added = tree.add(child, "");
        held.add(child);
        boolean wins = tree.best().id().equals(child.id());
        assertThat(added)
            .isEqualTo(
                !wins
                    ? ForkTree.Added.SIDE_BRANCH
                    : before.equals(chosen.id())
                        ? ForkTree.Added.EXTENDS_BEST
                        : ForkTree.Added.BETTER_FORK);
      } else if (dice > 0) {
        held.removeAll(withDescendants(chosen, held));
        tree.remove(chosen.id());
      } else {
        held.retainAll(withDescendants(chosen, held));
        tree.markValidated(chosen);
        tree.advanceRoot(chosen.id());
      }
      assertThat(tree.size()).isEqualTo(held.size() - 1);
      assertThat(tree.best().id()).isEqualTo(Collections.max(held, ForkChoice::compare).id());
    }
  }

  /** Parents come before their children in {@code all}. */
  private static List<BlockState> withDescendants(BlockState top, List<BlockState> all) {
    var ids = new HashSet<>(Set.of(top.id()));
    all.stream()
        .filter(block -> ids.contains(block.previous()))
        .forEachOrdered(block -> ids.add(block.id()));
    return all.stream().filter(block -> ids.contains(block.id())).toList();
  }
}
